package io.servicewrapper.internal.monitoring;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.servicewrapper.internal.engine.EngineObserver;
import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.QueueNames;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns what the engine does into meters and statistics. Each meter is looked up in the registry once. */
public final class EngineMetrics implements EngineObserver {

    private static final int OUTCOMES = ErrorType.values().length + 1;

    private final MeterRegistry registry;
    private final InstanceStatistics statistics;
    private final Map<String, AtomicReferenceArray<Timer>> steps = new ConcurrentHashMap<>();
    private final Counter completed;
    private final Counter failed;
    private final Counter retries;
    private final Counter lateWrites;

    public EngineMetrics(MeterRegistry registry, InstanceStatistics statistics) {
        this.registry = registry;
        this.statistics = statistics;
        this.completed = runs(registry, "completed");
        this.failed = runs(registry, "failed");
        this.retries = Counter.builder("wrapper.retries")
                .description("Steps sent to be tried again")
                .register(registry);
        this.lateWrites = Counter.builder("wrapper.writes.late")
                .description("Writes that succeeded after their run had given up on the attempt")
                .register(registry);
    }

    /** Registers the gauges. A depth that the broker has not told yet reads NaN. */
    public static void gauges(MeterRegistry registry, String service, Broker broker, TimeoutWatchdog watchdog) {
        Stream.concat(QueueNames.SHARED.stream(), Stream.of(QueueNames.of(service)))
                .forEach(queue -> Gauge.builder("wrapper.queue.depth", () -> depth(broker, queue))
                        .description("Messages that wait in a queue")
                        .tag("queue", queue)
                        .register(registry));
        Gauge.builder("wrapper.handlers.overdue", watchdog::overdue)
                .description("Handlers that still run after their timeout")
                .register(registry);
    }

    @Override
    @SuppressWarnings("EnumOrdinal") // The index never leaves this object.
    public void stepEnded(String operation, @Nullable ErrorType error, long nanos) {
        AtomicReferenceArray<Timer> timers =
                steps.computeIfAbsent(operation, name -> new AtomicReferenceArray<>(OUTCOMES));
        int outcome = error == null ? 0 : error.ordinal() + 1;
        Timer timer = timers.get(outcome);
        if (timer == null) {
            timer = Timer.builder("wrapper.step")
                    .description("Attempts at this service's operations")
                    .tag("operation", operation)
                    .tag("outcome", error == null ? "success" : error.name().toLowerCase(Locale.ROOT))
                    .register(registry);
            timers.set(outcome, timer);
        }
        timer.record(nanos, TimeUnit.NANOSECONDS);
    }

    @Override
    public void stepRetried() {
        retries.increment();
        statistics.retried.increment();
    }

    @Override
    public void writeSucceededLate() {
        lateWrites.increment();
    }

    @Override
    public void runEnded(boolean wasCompleted) {
        (wasCompleted ? completed : failed).increment();
        (wasCompleted ? statistics.completed : statistics.failed).increment();
    }

    @Override
    public void messageProcessed() {
        statistics.processed.increment();
    }

    private static Counter runs(MeterRegistry registry, String status) {
        return Counter.builder("wrapper.workflows")
                .description("Runs that ended on this instance")
                .tag("status", status)
                .register(registry);
    }

    private static double depth(Broker broker, String queue) {
        OptionalLong depth = broker.depth(queue);
        return depth.isPresent() ? (double) depth.getAsLong() : Double.NaN;
    }
}
