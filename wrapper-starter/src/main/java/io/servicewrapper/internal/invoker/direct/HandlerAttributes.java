package io.servicewrapper.internal.invoker.direct;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.cookbook.RetryRule;
import io.servicewrapper.internal.cookbook.WaitTimeParser;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.operation.contract.SensitiveFieldCheck;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.AnnotatedElementUtils;
import tools.jackson.databind.node.StringNode;

/** Adds what an {@link OperationHandler} says to its operation's entry. Either may say a thing, or both the same. */
public final class HandlerAttributes {

    /** The default of the annotation's numbers. No user would write it, so every wrong number can be refused. */
    private static final int LEFT_OUT = Integer.MIN_VALUE;

    private final HandlerMethod handler;
    private final OperationHandler annotation;
    private final List<String> problems;

    /** @param problems gets each wrong value and each contradiction */
    public HandlerAttributes(HandlerMethod handler, List<String> problems) {
        this.handler = handler;
        this.annotation =
                requireNonNull(AnnotatedElementUtils.findMergedAnnotation(handler.method(), OperationHandler.class));
        this.problems = problems;
    }

    /**
     * The entry with what only the annotation says.
     *
     * @param placeholders fills the names of properties in a text
     */
    public Contract addTo(Contract entry, UnaryOperator<String> placeholders) {
        RetryRule retry = entry.retry();
        String description =
                agreed("description", given(annotation.description()), "description", given(entry.description()));
        Set<String> sensitive = agreed(
                "sensitive",
                given(List.of(annotation.sensitive())),
                "sensitive_input_fields",
                given(entry.sensitiveInputFields()));
        return entry.withHandling(
                        agreed("mutates", mutates(), "mutates", entry.mutates()),
                        sensitive == null ? List.of() : List.copyOf(sensitive))
                .withDescriptionAndLimits(
                        requireNonNullElse(description, ""),
                        agreed("timeout", timeoutMillis(placeholders), "timeout_ms", entry.timeoutMillis()),
                        new RetryRule(
                                agreed(
                                        "maxAttempts",
                                        count("maxAttempts", annotation.maxAttempts()),
                                        "retry.max_attempts",
                                        retry.maxAttempts()),
                                retry.delayMillis(),
                                retry.multiplier(),
                                retry.maxDelayMillis()),
                        agreed(
                                "concurrency",
                                count("concurrency", annotation.concurrency()),
                                "concurrency",
                                entry.concurrency()));
    }

    /** Holds the sensitive names against the input, which is known only once the handler's types have been read. */
    public void checkSensitiveNames(Contract complete) {
        SensitiveFieldCheck.nearMisses(List.of(annotation.sensitive()), complete.input())
                .forEach(message -> problem("sensitive", message));
    }

    private <T> @Nullable T agreed(String attribute, @Nullable T annotated, String key, @Nullable T written) {
        if (annotated != null && written != null && !annotated.equals(written)) {
            problems.add(OperationsFileReader.problem(
                    annotation.value(),
                    key + ": is " + shown(written) + ", but the @OperationHandler of " + handler + " has " + attribute
                            + " = " + shown(annotated) + ". Remove one of them, or make them equal."));
        }
        return written != null ? written : annotated;
    }

    private @Nullable Boolean mutates() {
        boolean[] values = annotation.mutates();
        if (values.length > 1) {
            problem("mutates", "has " + values.length + " values. Write mutates = true or mutates = false.");
        }
        return values.length == 1 ? values[0] : null;
    }

    private @Nullable Long timeoutMillis(UnaryOperator<String> placeholders) {
        if (annotation.timeout().isEmpty()) {
            return null;
        }
        String text = placeholders.apply(annotation.timeout());
        long millis = WaitTimeParser.after(0, StringNode.valueOf(text)).orElse(0);
        if (millis > 0) {
            return millis;
        }
        problem(
                "timeout",
                shown(annotation.timeout())
                        + (text.contains("${")
                                ? " names a property that is not set. Set it, or give a default as in ${name:30s}."
                                : " gives no duration above 0. Write one such as \"500ms\", \"30s\" or \"PT2M\"."));
        return null;
    }

    private @Nullable Integer count(String attribute, int value) {
        if (value < 1 && value != LEFT_OUT) {
            problem(attribute, "must be at least 1. Leave it out for the service's setting.");
        }
        return value < 1 ? null : value;
    }

    private void problem(String attribute, String message) {
        problems.add(
                "Handler " + handler + " of operation \"" + annotation.value() + "\": " + attribute + ": " + message);
    }

    private static @Nullable String given(String text) {
        return text.isEmpty() ? null : text;
    }

    private static @Nullable Set<String> given(List<String> names) {
        return names.isEmpty() ? null : new LinkedHashSet<>(names);
    }

    private static Object shown(Object value) {
        return value instanceof String text ? StringNode.valueOf(text) : value;
    }
}
