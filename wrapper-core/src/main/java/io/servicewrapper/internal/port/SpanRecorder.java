package io.servicewrapper.internal.port;

import org.jspecify.annotations.Nullable;

/** The port to the application's tracer. */
public interface SpanRecorder {
    /** Records nothing, and passes on the context that came in. */
    SpanRecorder OFF = (name, parent) -> new NoOpSpanRecording(parent);

    /**
     * Begins to record the work on a message, in the parent's trace or else in a new one.
     *
     * @param name never text from a message
     */
    SpanRecording message(String name, @Nullable TraceContext parent);

    /** The span that the application has open on this thread. */
    default @Nullable TraceContext current() {
        return null;
    }
}
