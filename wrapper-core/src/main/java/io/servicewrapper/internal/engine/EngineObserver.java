package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.failure.ErrorType;
import org.jspecify.annotations.Nullable;

/** Hears what this instance does, for metrics and statistics. Calls come from many threads and must be quick. */
public interface EngineObserver {

    /**
     * An attempt at one of this service's operations has ended.
     *
     * @param operation the name of a contract, never text from a message
     * @param error how it failed, or null if it succeeded
     */
    void stepEnded(String operation, @Nullable ErrorType error, long nanos);

    /** The broker has taken a step that is to be tried again. */
    void stepRetried();

    /** A write has succeeded after the run had given up on that attempt. */
    void writeSucceededLate();

    /** The broker has taken a run's final record from this instance. */
    void runEnded(boolean completed);

    /** A message has been dealt with and acknowledged. */
    void messageProcessed();
}
