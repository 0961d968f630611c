package io.servicewrapper.internal.cookbook;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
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

    private static final Set<String> ADDED_KEYS = Set.of("maxAttempts", "delayMs", "backoffMultiplier", "maxDelayMs");

    /** Reads the {@code retry} key of a step or an operation, which may be missing. */
    public static RetryRule read(JsonObjectReader owner) {
        return read(owner, "retry");
    }

    /** Reads the rule that a cookbook gives all its tasks. */
    static RetryRule readGlobal(JsonObjectReader cookbook) {
        return cookbook.has("global_retry")
                ? requireNonNull(
                        OtherSpellings.leniently(cookbook, "It is ignored", keys -> read(keys, "global_retry")))
                : NONE;
    }

    private static RetryRule read(JsonObjectReader owner, String key) {
        if (owner.value(key, JsonNode::isObject, "an object, such as {\"max_attempts\": 5}")
                .isMissingNode()) {
            return NONE;
        }
        JsonObjectReader retry = owner.child(key);
        retry.refuseNearMisses(KEYS, Map.of(), ADDED_KEYS, Map.of());
        Long attempts = either(retry, "max_attempts", "maxAttempts", (keys, name) -> keys.wholeNumber(name, 1));
        Double factor = either(retry, "multiplier", "backoffMultiplier", RetryRule::factor);
        return new RetryRule(
                attempts == null ? null : (int) Math.min(attempts, Integer.MAX_VALUE),
                either(retry, "delay_ms", "delayMs", (keys, name) -> keys.wholeNumber(name, 0)),
                factor,
                either(retry, "max_delay_ms", "maxDelayMs", (keys, name) -> keys.wholeNumber(name, 0)));
    }

    private static <T> @Nullable T either(
            JsonObjectReader retry, String ours, String other, BiFunction<JsonObjectReader, String, @Nullable T> read) {
        return OtherSpellings.either(retry, ours, read.apply(retry, ours), List.of(other), read);
    }

    private static @Nullable Double factor(JsonObjectReader retry, String key) {
        JsonNode factor = retry.get(key);
        if (factor.isNumber() && factor.decimalValue().compareTo(BigDecimal.ONE) >= 0) {
            return factor.decimalValue().doubleValue();
        }
        if (retry.has(key)) {
            retry.fault(key, "must be a number of at least 1" + Json.quotesHint(factor));
        }
        return null;
    }

    public RetryPolicy over(RetryPolicy below) {
        return new RetryPolicy(
                requireNonNullElse(maxAttempts, below.maxAttempts()),
                requireNonNullElse(delayMillis, below.delayMillis()),
                requireNonNullElse(multiplier, below.multiplier()),
                requireNonNullElse(maxDelayMillis, below.maxDelayMillis()));
    }
}
