package io.servicewrapper.internal.monitoring;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.StepCache;
import java.util.Locale;

/** Counts what the middleware and the step cache do. Operations are names of contracts, never text from a message. */
public final class PipelineMetrics {

    private final Meter.MeterProvider<Counter> held;
    private final Meter.MeterProvider<Counter> cached;

    public PipelineMetrics(MeterRegistry registry, OperationRegistry operations) {
        this.held = Counter.builder("wrapper.held")
                .description("Calls that middleware held back")
                .withRegistry(registry);
        this.cached = Counter.builder("wrapper.cache")
                .description("Look-ups and purges of the step cache")
                .withRegistry(registry);
        // A series that starts at zero lets a rate see its first event, and a dashboard find it with the cache off.
        for (Operation operation : operations.all()) {
            cacheCounter(operation.name(), StepCache.Result.HIT);
            cacheCounter(operation.name(), StepCache.Result.MISS);
        }
    }

    public void held(String operation, String code) {
        held.withTags("operation", operation, "reason", code.toLowerCase(Locale.ROOT))
                .increment();
    }

    public void cached(String operation, StepCache.Result result) {
        cacheCounter(operation, result).increment();
    }

    private Counter cacheCounter(String operation, StepCache.Result result) {
        return cached.withTags("operation", operation, "result", result.name().toLowerCase(Locale.ROOT));
    }
}
