package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.run.Event;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Unwinds a worker whose handler came back after its timeout, when another thread has already gone on with the run. */
final class Overtaken extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final transient @Nullable Event outcome;

    /** @param outcome what the handler came back with, if it was called */
    Overtaken(@Nullable Event outcome) {
        super(null, null, false, false);
        this.outcome = outcome;
    }

    Optional<Event.Succeeded> success() {
        return outcome instanceof Event.Succeeded success ? Optional.of(success) : Optional.empty();
    }
}
