package io.servicewrapper.internal.testkit;

import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.discovery.StepEventSink;
import io.servicewrapper.internal.engine.EngineObserver;
import io.servicewrapper.internal.engine.EnginePorts;
import io.servicewrapper.internal.engine.RunOutputReader;
import io.servicewrapper.internal.engine.WorkflowClient;
import io.servicewrapper.internal.engine.WorkflowEngine;
import io.servicewrapper.internal.monitoring.EngineMetrics;
import io.servicewrapper.internal.monitoring.InstanceStatistics;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.test.OperationCall;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * All that belongs to one test: its calls, its run state, and a real engine for the application and for each stubbed
 * service. Engines remember cancellations, so none serves two tests.
 */
final class TestEnvironment implements AutoCloseable {

    private record Service(TestBrokerConnection connection, WorkflowEngine engine) {}

    private static final EngineObserver UNOBSERVED =
            new EngineMetrics(new CompositeMeterRegistry(), new InstanceStatistics());

    private final ApplicationUnderTest application;
    private final TestBroker broker;
    private final StateBucket state;
    private final CallRecorder calls;
    private final WorkflowClient workflows;
    private final TestSchedules schedules;
    private final Map<String, Service> services = new ConcurrentHashMap<>();

    TestEnvironment(ApplicationUnderTest application, TestBroker broker) {
        this.application = application;
        this.broker = broker;
        state = new StateBucket(application.store(), "state-" + UUID.randomUUID());
        calls = new CallRecorder(application, broker.clock());
        TestBrokerConnection connection = new TestBrokerConnection(broker, application.name(), queue -> true);
        EnginePorts ports = ports(connection, application.ports().observer());
        schedules = new TestSchedules(application, state, connection, broker.clock());
        // Not the application's bean, which a test may have replaced. The test broker confirms at once.
        workflows = new WorkflowClient(
                application.settings().interpreter(), ports, Duration.ofMinutes(1), application::toTree);
        serve(connection, ports, application.operations().map(calls::noted));
    }

    void stub(String service, String operation, Function<OperationCall, ? extends @Nullable Object> answer) {
        boolean own = service.equals(application.name());
        if (own && application.operations().find(operation).isEmpty()) {
            throw new IllegalArgumentException(
                    application.operations().unknown(operation).message());
        }
        settle();
        calls.stub(service, operation, answer);
        // An engine's operations are fixed, so a new engine takes over.
        if (!own) {
            TestBrokerConnection connection = new TestBrokerConnection(broker, service, QueueNames.of(service)::equals);
            serve(connection, ports(connection, UNOBSERVED), new OperationRegistry(service, calls.stubbed(service)));
        } else if (application.shipsCookbook(service, operation)) {
            TestBrokerConnection connection = new TestBrokerConnection(broker, service, queue -> true);
            serve(
                    connection,
                    ports(connection, application.ports().observer()),
                    application.operations().map(calls::noted));
        }
    }

    void startSchedules() {
        settle();
        schedules.start();
    }

    /** Returns when the system is idle. */
    void settle() {
        if (calls.isCalling(Thread.currentThread())) {
            throw new AssertionError("A stub or a handler has called the scenario, which would wait for that very"
                    + " step to end. Send signals and cancellations from there with the Workflows bean.");
        }
        long commits;
        do {
            commits = application.awaitOutbox();
            broker.awaitIdle();
        } while (commits != application.awaitOutbox());
        calls.rethrowFailedAssertion();
    }

    /** Sends something, and returns when all that follows from it has happened. */
    <T> T send(Function<Workflows, CompletableFuture<T>> sending) {
        settle();
        try {
            T answer = sending.apply(workflows).join();
            settle();
            return answer;
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Moves the clock to the next thing that is due by the limit, if there is one, and lets it happen. */
    boolean step(Instant limit) {
        settle();
        Instant firing = schedules.nextDue();
        // Without a limit it is to end a run, and firings would never stop for one that waits for nothing.
        boolean fires = !firing.isAfter(limit)
                && (limit.isBefore(Instant.MAX) || broker.hasDelayed())
                && firing.isBefore(Instant.MAX);
        boolean moved = broker.sendNextDue(fires ? firing : limit);
        if (fires && !moved) {
            broker.moveClock(firing);
            schedules.poll();
            moved = true;
        }
        settle();
        return moved;
    }

    Optional<JsonNode> record(String workflowId) {
        settle();
        return broker.record(workflowId).map(record -> Json.read(record.body()));
    }

    RunOutputReader outputs() {
        return application.outputs();
    }

    List<OperationCall> calls(String workflowId) {
        settle();
        return calls.of(workflowId);
    }

    String describeWaits(String workflowId) {
        return new WaitReport(application, state, broker.clock()).describe(workflowId, broker.delayed(workflowId));
    }

    @Override
    public void close() {
        services.values().forEach(service -> service.connection().close());
        services.values().forEach(service -> service.engine().stop());
        workflows.close();
    }

    private EnginePorts ports(TestBrokerConnection connection, EngineObserver observer) {
        return new EnginePorts(
                connection,
                state,
                application.ports().contents(),
                broker.clock(),
                observer,
                application.ports().tracing(),
                StepEventSink.OFF,
                application);
    }

    private void serve(TestBrokerConnection connection, EnginePorts ports, OperationRegistry operations) {
        String service = operations.service();
        WorkflowEngine engine = new WorkflowEngine(
                application.settingsOf(service),
                ports,
                operations,
                application.pipelineOf(service),
                application.watchdog());
        engine.start();
        Service earlier = services.put(service, new Service(connection, engine));
        if (earlier != null) {
            earlier.engine().stop();
        }
    }
}
