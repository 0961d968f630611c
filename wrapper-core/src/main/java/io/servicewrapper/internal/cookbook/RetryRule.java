package io.servicewrapper.internal.cookbook;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.PositiveNumbers;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A {@code retry} object of a step or an operation. What it leaves out comes from the level below. */
public record RetryRule(
        @Nullable Integer maxAttempts,
        @Nullable Long delayMillis,
        @Nullable Double multiplier,
        @Nullable Long maxDelayMillis) {

    public static final RetryRule NONE = new RetryRule(null, null, null, null);

    private static final Set<String> KEYS = Set.of("max_attempts", "delay_ms", "multiplier", "max_delay_ms");

    /** Reads the value of a {@code retry} key, which may be missing. */
    public static RetryRule read(JsonNode retry, String path, List<DocumentFault> faults) {
        if (Json.absent(retry)) {
            return NONE;
        }
        if (!retry.isObject()) {
            faults.add(new DocumentFault(path, "must be an object, such as {\"max_attempts\": 5}"));
            return NONE;
        }
        SpellingSuggester.checkKeys(retry, KEYS, path, faults);
        Long attempts = PositiveNumbers.read(retry.path("max_attempts"), 1, path + ".max_attempts", faults);
        JsonNode factor = retry.path("multiplier");
        boolean multiplies = factor.isNumber() && factor.decimalValue().compareTo(BigDecimal.ONE) >= 0;
        if (!multiplies && !Json.absent(factor)) {
            faults.add(new DocumentFault(
                    path + ".multiplier", "must be a number of at least 1" + Json.quotesHint(factor)));
        }
        return new RetryRule(
                attempts == null ? null : (int) Math.min(attempts, Integer.MAX_VALUE),
                PositiveNumbers.read(retry.path("delay_ms"), 0, path + ".delay_ms", faults),
                multiplies ? factor.decimalValue().doubleValue() : null,
                PositiveNumbers.read(retry.path("max_delay_ms"), 0, path + ".max_delay_ms", faults));
    }

    public RetryPolicy over(RetryPolicy below) {
        return new RetryPolicy(
                requireNonNullElse(maxAttempts, below.maxAttempts()),
                requireNonNullElse(delayMillis, below.delayMillis()),
                requireNonNullElse(multiplier, below.multiplier()),
                requireNonNullElse(maxDelayMillis, below.maxDelayMillis()));
    }
}
