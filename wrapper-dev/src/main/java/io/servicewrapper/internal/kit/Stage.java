package io.servicewrapper.internal.kit;

import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.broker.Queues;
import io.servicewrapper.internal.engine.Engine;
import io.servicewrapper.internal.engine.Observer;
import io.servicewrapper.internal.engine.Ports;
import io.servicewrapper.internal.engine.WorkflowClient;
import io.servicewrapper.internal.events.StepSink;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.monitoring.Metrics;
import io.servicewrapper.internal.monitoring.Statistics;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.Operations;
import io.servicewrapper.internal.registry.ServiceDirectory;
import io.servicewrapper.internal.state.StateBucket;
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
final class Stage implements AutoCloseable {

    private record Service(Line line, Engine engine) {}

    private static final Observer UNOBSERVED = new Metrics(new CompositeMeterRegistry(), new Statistics());

    private final Application application;
    private final Switchboard board;
    private final StateBucket state;
    private final Calls calls;
    private final WorkflowClient workflows;
    private final Map<String, Service> services = new ConcurrentHashMap<>();

    Stage(Application application, Switchboard board) {
        this.application = application;
        this.board = board;
        state = new StateBucket(application.store(), "state-" + UUID.randomUUID());
        calls = new Calls(application, board.clock());
        Line line = new Line(board, application.name(), queue -> true);
        Ports ports = ports(line, application.ports().observer());
        // Not the application's bean, which a test may have replaced. The switchboard confirms at once.
        workflows =
                new WorkflowClient(application.settings().rules(), ports, Duration.ofMinutes(1), application::toTree);
        serve(
                application.name(),
                line,
                ports,
                application.operations().all().stream().map(calls::noted).toList());
    }

    void stub(String service, String operation, Function<OperationCall, ? extends @Nullable Object> answer) {
        boolean own = service.equals(application.name());
        if (own && application.operations().find(operation).isEmpty()) {
            throw new IllegalArgumentException(
                    application.operations().unknown(operation).message());
        }
        settle();
        calls.stub(service, operation, answer);
        if (!own) {
            // An engine's operations are fixed, so a new engine takes over.
            Line line = new Line(board, service, Queues.of(service)::equals);
            serve(service, line, ports(line, UNOBSERVED), calls.stubbed(service));
        }
    }

    /** Returns when the system is idle. */
    void settle() {
        if (calls.isCalling(Thread.currentThread())) {
            throw new AssertionError("A stub or a handler has called the scenario, which would wait for that very"
                    + " step to end. Send signals and cancellations from there with the Workflows bean.");
        }
        board.awaitIdle();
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
        boolean moved = board.sendNextDue(limit);
        settle();
        return moved;
    }

    Optional<JsonNode> record(String workflowId) {
        settle();
        return board.record(workflowId).map(record -> Json.read(record.body()));
    }

    List<OperationCall> calls(String workflowId) {
        settle();
        return calls.of(workflowId);
    }

    String describeWaits(String workflowId) {
        return new WaitReport(application, state, board.clock()).describe(workflowId, board.delayed(workflowId));
    }

    @Override
    public void close() {
        services.values().forEach(service -> service.line().close());
        services.values().forEach(service -> service.engine().stop());
        workflows.close();
    }

    private Ports ports(Line line, Observer observer) {
        return new Ports(
                line,
                state,
                application.ports().contents(),
                board.clock(),
                observer,
                application.ports().tracing(),
                StepSink.OFF,
                ServiceDirectory.LOCAL);
    }

    private void serve(String service, Line line, Ports ports, List<Operation> operations) {
        Engine engine = new Engine(
                application.settingsOf(service),
                ports,
                new Operations(service, operations),
                application.pipelineOf(service),
                application.watchdog());
        engine.start();
        Service earlier = services.put(service, new Service(line, engine));
        if (earlier != null) {
            earlier.engine().stop();
        }
    }
}
