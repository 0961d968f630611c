package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.discovery.StepEvent;
import java.util.Locale;

/** Where a step stands. If its items or branches differ, it shows the status that is declared last here. */
public enum StepStatus {
    SKIPPED,
    PENDING,
    COMPLETED,
    UNDONE,
    RECOVERED,
    /** Nothing tells whether it has ended, or how. No event marks the end of a call, or of a while or an until step. */
    BEGUN,
    STOPPED,
    FAILED,
    WAITING,
    RETRYING,
    RUNNING;

    static StepStatus after(StepEvent event) {
        return switch (event.kind()) {
            case QUEUED, STARTED -> RUNNING;
            case COMPLETED -> COMPLETED;
            case RESUMED -> BEGUN;
            case FAILED -> FAILED;
            case RETRYING -> RETRYING;
            case WAITING -> WAITING;
        };
    }

    boolean isActive() {
        return this == WAITING || this == RETRYING || this == RUNNING;
    }

    boolean hasBegun() {
        return this != SKIPPED && this != PENDING;
    }

    public String spelling() {
        return name().toLowerCase(Locale.ROOT);
    }
}
