package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.failure.ErrorType;

/** Counts nothing. */
public class SilentObserver implements EngineObserver {
    @Override
    public void stepEnded(String operation, ErrorType error, long nanos) {}

    @Override
    public void stepRetried() {}

    @Override
    public void writeSucceededLate() {}

    @Override
    public void runEnded(boolean completed) {}

    @Override
    public void messageProcessed() {}
}
