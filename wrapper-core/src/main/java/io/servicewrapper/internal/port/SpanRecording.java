package io.servicewrapper.internal.port;

import io.servicewrapper.internal.failure.ErrorType;
import org.jspecify.annotations.Nullable;

/** The tracer's side of a {@link TraceSpan}. It is begun and ended on one thread; its children may be on others. */
public interface SpanRecording {
    /** Begins an attempt at one of this service's operations. */
    SpanRecording step(String operation);

    /** Begins an HTTP call. */
    SpanRecording http(String method, String host);

    /** What the next service is told, so that its spans become children of this one. */
    @Nullable
    TraceContext context();

    /** Adds an attribute that no metric gets as a tag. */
    void attribute(String key, String value);

    /** Ends it, as a success if there is no error. */
    void end(@Nullable ErrorType error);
}
