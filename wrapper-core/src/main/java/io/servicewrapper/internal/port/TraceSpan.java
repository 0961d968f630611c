package io.servicewrapper.internal.port;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.failure.Failure;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A piece of work in a trace. It is its thread's current span from when it is made until it is closed there. */
public final class TraceSpan implements AutoCloseable {
    private static final int MAX_ID_BYTES = 256;
    private static final TraceSpan NONE = new TraceSpan(new NoOpSpanRecording(null), null);
    private static final ThreadLocal<TraceSpan> CURRENT = ThreadLocal.withInitial(() -> NONE);

    private final SpanRecording recording;
    private final @Nullable TraceSpan outer;
    private @Nullable String workflowId;
    private @Nullable ErrorType error;

    private TraceSpan(SpanRecording recording, @Nullable TraceSpan outer) {
        this.recording = recording;
        this.outer = outer;
    }

    /** The innermost open span of this thread, or one that is in no trace. */
    public static TraceSpan current() {
        return CURRENT.get();
    }

    public static TraceSpan ofMessage(SpanRecorder tracing, String name, @Nullable TraceContext parent) {
        return open(tracing.message(name, parent));
    }

    /** Only passes a caller's context on, for work that others record. */
    public static TraceSpan passing(@Nullable TraceContext context) {
        return open(new NoOpSpanRecording(context));
    }

    public TraceSpan step(String operation) {
        return child(recording.step(operation));
    }

    public TraceSpan http(String method, String host) {
        return child(recording.http(method, host));
    }

    /** Names the run of this span, and of the children that it gets from now on. */
    public void inRun(String id) {
        workflowId = id;
        attribute("workflow.id", id);
    }

    /** For ids and counts, never for payloads or the text of an error. */
    public void attribute(String key, String value) {
        if (!(recording instanceof NoOpSpanRecording)) {
            recording.attribute(key, Failure.cut(value, MAX_ID_BYTES));
        }
    }

    public void fail(ErrorType type) {
        error = type;
    }

    public @Nullable TraceContext context() {
        return recording.context();
    }

    /** A valid header in any case. The calls of a run that has no trace still share one trace id. */
    public String traceparent() {
        TraceContext context = context();
        if (context == null) {
            context = TraceContext.inventedFor(
                    workflowId != null ? workflowId : UUID.randomUUID().toString());
        }
        return context.traceparent();
    }

    @Override
    public void close() {
        CURRENT.set(requireNonNull(outer));
        recording.end(error);
    }

    private TraceSpan child(SpanRecording begun) {
        TraceSpan child = open(begun);
        if (workflowId != null) {
            child.inRun(workflowId);
        }
        return child;
    }

    private static TraceSpan open(SpanRecording recording) {
        TraceSpan span = new TraceSpan(recording, CURRENT.get());
        CURRENT.set(span);
        return span;
    }
}
