package io.servicewrapper.internal.cookbook;

import com.fasterxml.jackson.annotation.JsonProperty;

/** How often a step is tried, and how long it waits in between. */
public record RetryPolicy(
        @JsonProperty("max_attempts") int maxAttempts,
        @JsonProperty("delay_millis") long delayMillis,
        @JsonProperty("multiplier") double multiplier,
        @JsonProperty("max_delay_millis") long maxDelayMillis) {

    public static final RetryPolicy DEFAULTS = new RetryPolicy(3, 1000, 2, 30_000);

    /**
     * The wait after a failed attempt, with up to a tenth added.
     *
     * @param attempt the attempt that failed, from 1
     * @param jitter from 0 to 1
     */
    public long delayAfter(int attempt, double jitter) {
        double delay = Math.min((double) delayMillis * Math.pow(multiplier, attempt - 1), (double) maxDelayMillis);
        return (long) (delay * (1 + jitter / 10));
    }
}
