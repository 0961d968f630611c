package io.servicewrapper.internal.adapter.storage;

import java.time.Duration;

/**
 * A job that removes what has outlived its retention. The {@link SweepScheduler} runs each bean of this type. Every instance
 * of every service does so, hence a job must be safe to run in several places at once.
 *
 * @param subject what it removes, for the log
 */
public record RetentionSweep(String subject, Duration interval, Runnable job) {

    private static final Duration SHORTEST = Duration.ofMillis(250);
    private static final Duration LONGEST = Duration.ofHours(1);

    /** Runs four times within the retention, and at least hourly. */
    public static RetentionSweep of(String subject, Duration retention, Runnable job) {
        long millis = Math.min(retention.toMillis() / 4, LONGEST.toMillis());
        return new RetentionSweep(subject, Duration.ofMillis(Math.max(millis, SHORTEST.toMillis())), job);
    }
}
