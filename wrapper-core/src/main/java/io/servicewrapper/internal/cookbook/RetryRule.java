package io.servicewrapper.internal.cookbook;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import java.math.BigDecimal;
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

    /** Reads the {@code retry} key of a step or an operation, which may be missing. */
    public static RetryRule read(JsonObjectReader owner) {
        JsonNode written = owner.value("retry", JsonNode::isObject, "an object, such as {\"max_attempts\": 5}");
        if (written.isMissingNode()) {
            return NONE;
        }
        JsonObjectReader retry = owner.child("retry");
        retry.refuseNearMisses(KEYS);
        Long attempts = retry.wholeNumber("max_attempts", 1);
        JsonNode factor = retry.get("multiplier");
        boolean multiplies = factor.isNumber() && factor.decimalValue().compareTo(BigDecimal.ONE) >= 0;
        if (!multiplies && retry.has("multiplier")) {
            retry.fault("multiplier", "must be a number of at least 1" + Json.quotesHint(factor));
        }
        return new RetryRule(
                attempts == null ? null : (int) Math.min(attempts, Integer.MAX_VALUE),
                retry.wholeNumber("delay_ms", 0),
                multiplies ? factor.decimalValue().doubleValue() : null,
                retry.wholeNumber("max_delay_ms", 0));
    }

    public RetryPolicy over(RetryPolicy below) {
        return new RetryPolicy(
                requireNonNullElse(maxAttempts, below.maxAttempts()),
                requireNonNullElse(delayMillis, below.delayMillis()),
                requireNonNullElse(multiplier, below.multiplier()),
                requireNonNullElse(maxDelayMillis, below.maxDelayMillis()));
    }
}
