package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.run.RunEvent;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Unwinds a worker whose handler came back after its timeout, when another thread has already gone on with the run. */
final class HandlerTimedOutException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final transient @Nullable RunEvent outcome;

    /** @param outcome what the handler came back with, if it was called */
    HandlerTimedOutException(@Nullable RunEvent outcome) {
        super(null, null, false, false);
        this.outcome = outcome;
    }

    Optional<RunEvent.Succeeded> success() {
        return outcome instanceof RunEvent.Succeeded success ? Optional.of(success) : Optional.empty();
    }
}
