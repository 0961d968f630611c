package io.servicewrapper.internal.warmup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.content.offload.ContentServices;
import io.servicewrapper.internal.cookbook.RetryPolicy;
import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.discovery.StepEventSink;
import io.servicewrapper.internal.engine.EnginePorts;
import io.servicewrapper.internal.engine.EngineSettings;
import io.servicewrapper.internal.engine.SilentObserver;
import io.servicewrapper.internal.engine.WorkerPool;
import io.servicewrapper.internal.engine.WorkflowEngine;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.SpanRecorder;
import io.servicewrapper.internal.run.InterpreterSettings;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.ObjectStore;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.function.BooleanSupplier;
import org.springframework.core.task.support.ExecutorServiceAdapter;

/** Plays sample runs on two engines of its own. They meet no handler, broker, store, metric or tracer of the application. */
public final class EngineWarmUp {

    /** More would bring the service to speed sooner still, but they slow start-up down by sharing its cores. */
    static final int RUNS = 100;

    private static final long TIMEOUT_MILLIS = 300_000;

    private static final String OPERATIONS = """
            {"operations": {"repeat": {
              "mutates": false,
              "input": {"text": {"type": "string", "required": true}},
              "output": {"text": "string", "at": "datetime"}}}}""";

    private static final String COOKBOOK = """
            {"workflow_id":"warm-up-#","api_input":{"text":"#"},"steps":[
            {"step_id":"a","service":"first","operation":"repeat","input":{"text":"{{api_input.text}}"}},
            {"step_id":"b","service":"second","operation":"repeat","input":{"text":"{{steps.a.output.text}}"}},
            {"step_id":"c","service":"first","operation":"repeat","input":{"text":"{{steps.b.output.text}}"}},
            {"step_id":"d","service":"second","operation":"repeat","input":{"text":"{{steps.c.output.text}}"}}]}""";

    private EngineWarmUp() {}

    /** Plays the runs on this thread, for as long as they are wanted. Gives the number that completed. */
    public static int play(BooleanSupplier wanted) {
        SingleThreadBroker broker = new SingleThreadBroker();
        List.of("first", "second").forEach(service -> engine(service, broker).start());
        for (int n = 0; n < RUNS && wanted.getAsBoolean(); n++) {
            byte[] body = COOKBOOK.replace("#", Integer.toString(n)).getBytes(UTF_8);
            // A run may begin on the service of its first step or on another, and each way has code of its own.
            var unused = broker.publish(
                    n % 2 == 0 ? QueueNames.INIT : QueueNames.of("first"), new BrokerMessage(body, null, null, null));
            broker.deliverAll();
        }
        return broker.completedRuns();
    }

    private static WorkflowEngine engine(String service, SingleThreadBroker broker) {
        RunLimits limits = RunLimits.DEFAULTS;
        ObjectStore store = new EmptyObjectStore();
        ContentServices contents =
                ContentServices.of(ContentResolver.builder(store).build(), 16_384, Path.of("unused"), limits);
        ExecutorService sameThread = new ExecutorServiceAdapter(Runnable::run);
        return new WorkflowEngine(
                new EngineSettings(
                        new InterpreterSettings(service, TIMEOUT_MILLIS, limits, false),
                        1,
                        RetryPolicy.DEFAULTS,
                        TIMEOUT_MILLIS,
                        100,
                        Duration.ofDays(1),
                        true,
                        Duration.ZERO),
                new EnginePorts(
                        broker,
                        new StateBucket(store, "warm-up"),
                        contents,
                        Clock.systemUTC(),
                        new SilentObserver(),
                        SpanRecorder.OFF,
                        StepEventSink.OFF,
                        ServiceDirectory.LOCAL),
                new OperationRegistry(service, operations()),
                new OperationPipeline(limits, contents.fields(), Operation::invoker, null),
                new TimeoutWatchdog(System::nanoTime),
                new WorkerPool(sameThread, sameThread, sameThread));
    }

    private static List<Operation> operations() {
        OperationInvoker repeat =
                (input, call) -> Json.shallowCopy(input).put("at", Instant.now().toString());
        return OperationsFileReader.read(Json.read(OPERATIONS), name -> Optional.empty()).stream()
                .map(contract -> new Operation(contract, repeat, true))
                .toList();
    }
}
