package io.servicewrapper.internal.port;

import io.servicewrapper.internal.failure.ErrorType;
import org.jspecify.annotations.Nullable;

/** What stands for every span when there is no tracer. */
record NoOpSpanRecording(@Override @Nullable TraceContext context) implements SpanRecording {
    @Override
    public SpanRecording step(String operation) {
        return this;
    }

    @Override
    public SpanRecording http(String method, String host) {
        return this;
    }

    @Override
    public void attribute(String key, String value) {}

    @Override
    public void end(@Nullable ErrorType error) {}
}
