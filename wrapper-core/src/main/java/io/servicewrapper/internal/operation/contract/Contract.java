package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.cookbook.RetryRule;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * What an operation takes and gives, and how it is run.
 *
 * @param handler the {@code handler} path, if the entry has one
 * @param endpoint the {@code endpoint}, if the entry declares one
 * @param method the HTTP method in upper case
 * @param mutates what the entry says, if it says anything
 * @param concurrency how many calls may run at once in this instance, if there is a limit
 * @param external the entry's {@code external} as it was written, with no variable filled
 * @param statedMethod the HTTP method that the entry or its {@code external} names itself, as against a default
 */
public record Contract(
        String name,
        String description,
        @Nullable String handler,
        @Nullable String endpoint,
        String method,
        boolean isDefault,
        @Nullable Boolean mutates,
        @Nullable Long cacheTtlSeconds,
        @Nullable Long timeoutMillis,
        RetryRule retry,
        @Nullable Integer concurrency,
        List<String> sensitiveInputFields,
        PayloadSchema input,
        PayloadSchema output,
        @Nullable JsonNode external,
        @Nullable String statedMethod,
        ApiDocumentation documentation) {

    /** The methods that an entry, or its {@code external}, may name. */
    public static final List<String> METHODS = List.of("GET", "POST", "PUT", "PATCH", "DELETE");

    /** The contract of an operation that has no entry. */
    public static Contract named(String name) {
        return new Contract(
                name,
                "",
                null,
                null,
                "POST",
                false,
                null,
                null,
                null,
                RetryRule.NONE,
                null,
                List.of(),
                FieldMapSchemas.ANY_OBJECT,
                FieldMapSchemas.ANY_VALUE,
                null,
                null,
                ApiDocumentation.NONE);
    }

    public boolean declaresOutput() {
        return !output.equals(FieldMapSchemas.ANY_VALUE);
    }

    public Contract withShapes(PayloadSchema takes, PayloadSchema gives) {
        return copy(mutates, cacheTtlSeconds, sensitiveInputFields, takes, gives, statedMethod);
    }

    public Contract withHandling(@Nullable Boolean writes, List<String> sensitive) {
        return copy(writes, cacheTtlSeconds, sensitive, input, output, statedMethod);
    }

    public Contract withStatedMethod(String stated) {
        return copy(mutates, cacheTtlSeconds, sensitiveInputFields, input, output, stated);
    }

    public Contract uncached() {
        return copy(mutates, 0L, sensitiveInputFields, input, output, statedMethod);
    }

    public Contract withDescriptionAndLimits(
            String text, @Nullable Long attemptMillis, RetryRule attempts, @Nullable Integer atOnce) {
        return new Contract(
                name,
                text,
                handler,
                endpoint,
                method,
                isDefault,
                mutates,
                cacheTtlSeconds,
                attemptMillis,
                attempts,
                atOnce,
                sensitiveInputFields,
                input,
                output,
                external,
                statedMethod,
                documentation);
    }

    private Contract copy(
            @Nullable Boolean writes,
            @Nullable Long ttlSeconds,
            List<String> sensitive,
            PayloadSchema takes,
            PayloadSchema gives,
            @Nullable String stated) {
        return new Contract(
                name,
                description,
                handler,
                endpoint,
                method,
                isDefault,
                writes,
                ttlSeconds,
                timeoutMillis,
                retry,
                concurrency,
                sensitive,
                takes,
                gives,
                external,
                stated,
                documentation);
    }
}
