package io.servicewrapper.internal.boot;

import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.Tracer;
import io.micrometer.tracing.propagation.Propagator;
import io.servicewrapper.internal.monitoring.MicrometerSpanRecorder;
import io.servicewrapper.internal.port.SpanRecorder;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Wires tracing, if the application has a tracer. Without one no observation is made, so a hop pays for none. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(Tracer.class)
class TracingConfiguration {
    @Bean
    SpanRecorder wrapperTracing(
            ObjectProvider<ObservationRegistry> registries,
            ObjectProvider<Tracer> tracers,
            ObjectProvider<Propagator> propagators) {
        ObservationRegistry registry = registries.getIfUnique();
        Tracer tracer = tracers.getIfUnique(() -> Tracer.NOOP);
        Propagator propagator = propagators.getIfUnique();
        return registry == null || propagator == null || tracer.equals(Tracer.NOOP)
                ? SpanRecorder.OFF
                : new MicrometerSpanRecorder(registry, tracer, propagator);
    }
}
