package io.servicewrapper.internal.adapter.rabbit;

import java.time.Duration;
import java.util.List;

/** A queue that holds each message for one fixed time, so that none waits behind a longer delay. */
record DelayTier(String name, long millis) {

    static final List<DelayTier> ALL = List.of(
            tier("25ms", Duration.ofMillis(25)),
            tier("125ms", Duration.ofMillis(125)),
            tier("1s", Duration.ofSeconds(1)),
            tier("5s", Duration.ofSeconds(5)),
            tier("30s", Duration.ofSeconds(30)),
            tier("5m", Duration.ofMinutes(5)),
            tier("1h", Duration.ofHours(1)),
            tier("1d", Duration.ofDays(1)));

    /** The longest tier that overshoots the wait by no more than the shortest one might. */
    static DelayTier forWait(long waitMillis) {
        DelayTier shortest = ALL.get(0);
        DelayTier chosen = shortest;
        for (DelayTier tier : ALL) {
            if (tier.millis - shortest.millis <= waitMillis) {
                chosen = tier;
            }
        }
        return chosen;
    }

    private static DelayTier tier(String label, Duration delay) {
        return new DelayTier("workflow.delay." + label, delay.toMillis());
    }
}
