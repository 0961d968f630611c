package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.failure.ErrorType;
import org.jspecify.annotations.Nullable;

/** Counts nothing. */
public class SilentObserver implements EngineObserver {
    @Override
    public void stepEnded(String operation, @Nullable ErrorType error, long nanos) {}

    @Override
    public void stepRetried() {}

    @Override
    public void writeSucceededLate() {}

    @Override
    public void runEnded(boolean completed) {}

    @Override
    public void messageProcessed() {}
}
