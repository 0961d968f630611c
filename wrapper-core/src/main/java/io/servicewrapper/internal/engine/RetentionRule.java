package io.servicewrapper.internal.engine;

import java.time.Clock;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stops a late copy of a run whose state has been swept, which would otherwise repeat what the run has done. */
record RetentionRule(Clock clock, Duration retention) {

    private static final Logger log = LoggerFactory.getLogger(RetentionRule.class);

    /**
     * Whether the copy must do nothing.
     *
     * @param lastEntryAt when the last entry that the copy knows was written, or 0
     * @param stateIsGone asked only for a copy that is older than the retention
     */
    boolean stops(long lastEntryAt, BooleanSupplier stateIsGone) {
        boolean outlived =
                lastEntryAt != 0 && clock.millis() - lastEntryAt > retention.toMillis() && stateIsGone.getAsBoolean();
        if (outlived) {
            log.warn("A copy of the run has outlived wrapper.state.retention, and does nothing");
        }
        return outlived;
    }
}
