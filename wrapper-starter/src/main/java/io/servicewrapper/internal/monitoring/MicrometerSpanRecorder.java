package io.servicewrapper.internal.monitoring;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.transport.Kind;
import io.micrometer.observation.transport.ReceiverContext;
import io.micrometer.observation.transport.SenderContext;
import io.micrometer.tracing.Tracer;
import io.micrometer.tracing.handler.TracingObservationHandler.TracingContext;
import io.micrometer.tracing.propagation.Propagator;
import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.port.SpanRecorder;
import io.servicewrapper.internal.port.SpanRecording;
import io.servicewrapper.internal.port.TraceContext;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes an observation of each span. Only names from contracts and from this class become tags of its timers. */
public final class MicrometerSpanRecorder implements SpanRecorder {
    private final ObservationRegistry registry;
    private final Tracer tracer;
    private final Propagator propagator;

    public MicrometerSpanRecorder(ObservationRegistry registry, Tracer tracer, Propagator propagator) {
        this.registry = registry;
        this.tracer = tracer;
        this.propagator = propagator;
    }

    @Override
    public SpanRecording message(String name, @Nullable TraceContext parent) {
        ReceiverContext<Map<String, String>> context = new ReceiverContext<>(Map::get, Kind.CONSUMER);
        context.setCarrier(parent == null ? Map.of() : parent.headers());
        Observation observation = Observation.createNotStarted("wrapper.span.message", () -> context, registry)
                // A woken run goes on in its own trace, and not in that of the signal which this thread has open.
                .parentObservation(null)
                .contextualName(name);
        return new Observed(observation, parent);
    }

    @Override
    public @Nullable TraceContext current() {
        return contextOf(tracer.currentSpan());
    }

    private @Nullable TraceContext contextOf(io.micrometer.tracing.@Nullable Span span) {
        if (span == null) {
            return null;
        }
        Map<String, String> headers = new HashMap<>();
        propagator.inject(span.context(), headers, (carrier, key, value) -> headers.put(key, value));
        return TraceContext.read(headers::get);
    }

    private final class Observed implements SpanRecording {
        private final Observation observation;
        private final Observation.Scope scope;
        private final @Nullable TraceContext context;

        /** @param inherited is passed on if the application has turned this observation off */
        @SuppressWarnings("MustBeClosedChecker") // end() closes the scope.
        Observed(Observation unstarted, @Nullable TraceContext inherited) {
            observation = unstarted.start();
            scope = observation.openScope();
            TracingContext traced = observation.getContextView().get(TracingContext.class);
            TraceContext own = traced == null ? null : contextOf(traced.getSpan());
            context = own != null ? own : inherited;
        }

        @Override
        public SpanRecording step(String operation) {
            return child(Observation.createNotStarted("wrapper.span.step", registry)
                    .contextualName("step " + operation)
                    .lowCardinalityKeyValue("operation", operation));
        }

        @Override
        public SpanRecording http(String method, String host) {
            // The sender sets traceparent itself, so that no baggage reaches a third party.
            SenderContext<Object> sender = new SenderContext<>((carrier, key, value) -> {}, Kind.CLIENT);
            sender.setCarrier(new Object());
            return child(Observation.createNotStarted("wrapper.span.http", () -> sender, registry)
                    .contextualName("http " + method.toLowerCase(Locale.ROOT))
                    .lowCardinalityKeyValue("method", method)
                    .highCardinalityKeyValue("server.address", host));
        }

        @Override
        public @Nullable TraceContext context() {
            return context;
        }

        @Override
        public void attribute(String key, String value) {
            observation.highCardinalityKeyValue(key, value);
        }

        @Override
        public void end(@Nullable ErrorType error) {
            String outcome = error == null ? "success" : error.name().toLowerCase(Locale.ROOT);
            observation.lowCardinalityKeyValue("outcome", outcome);
            if (error != null) {
                observation.error(new FailedException(outcome));
            }
            scope.close();
            observation.stop();
        }

        private SpanRecording child(Observation unstarted) {
            return new Observed(unstarted.parentObservation(observation), context);
        }
    }

    /** Marks a span as failed. It stands in for the real exception, whose text may quote a payload. */
    private static final class FailedException extends RuntimeException {
        FailedException(String outcome) {
            super(outcome, null, false, false);
        }
    }
}
