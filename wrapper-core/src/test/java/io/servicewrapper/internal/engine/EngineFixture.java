package io.servicewrapper.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.OperationException;
import io.servicewrapper.internal.content.offload.ContentServices;
import io.servicewrapper.internal.content.offload.LargeValueOffloader;
import io.servicewrapper.internal.cookbook.RetryPolicy;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.discovery.StepEventSink;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.CookbookInvoker;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.StepCache;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.MemoryResultCache;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.SpanRecorder;
import io.servicewrapper.internal.run.InterpreterSettings;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.state.StateSweep;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.StorageException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Real engines for the services alpha and beta, on a simulated network. Cookbooks are written with single quotes. */
final class EngineFixture {

    record Invocation(String operation, JsonNode input, OperationAttempt call, long at) {}

    private static final TimeoutWatchdog WATCHDOG = new TimeoutWatchdog();
    private static final ExecutorService SAME_THREAD = new ExecutorServiceAdapter(Runnable::run);

    final SimulatedNetwork network = new SimulatedNetwork();
    final MemoryObjectStore store = new MemoryObjectStore(network);
    final List<Invocation> calls = new ArrayList<>();
    final List<Invocation> succeeded = new ArrayList<>();
    private final SampleOperations samples = new SampleOperations();
    final List<StepEvent> events = new ArrayList<>();

    /** Whether a gateway is announced. */
    boolean watched;

    /** What the instances that start from now on know of the others. */
    ServiceDirectory directory = ServiceDirectory.LOCAL;

    /** For the instances that start from now on. */
    boolean legacyKeys = true;

    /** For the instances that start from now on. */
    boolean strict;

    private final List<Operation> shipped = new ArrayList<>();

    private int recordsRead;
    private final Function<Operation, OperationInvoker> middleware;
    private final boolean caching;

    /** While it is closed, the operations gate and login fail for good. */
    boolean gateOpen;

    Consumer<Invocation> duringCall = call -> {};

    private final Map<String, Deque<Supplier<JsonNode>>> scripts = new HashMap<>();

    EngineFixture() {
        this(RunLimits.DEFAULTS);
    }

    EngineFixture(RunLimits limits) {
        this(limits, Operation::invoker, false);
    }

    EngineFixture(Consumer<EngineFixture> beforeServicesStart) {
        this(RunLimits.DEFAULTS, Operation::invoker, false, beforeServicesStart);
    }

    /** @param caching whether each instance has a step cache in its memory */
    EngineFixture(RunLimits limits, Function<Operation, OperationInvoker> middleware, boolean caching) {
        this(limits, middleware, caching, simulation -> {});
    }

    private EngineFixture(
            RunLimits limits,
            Function<Operation, OperationInvoker> middleware,
            boolean caching,
            Consumer<EngineFixture> beforeServicesStart) {
        this.middleware = middleware;
        this.caching = caching;
        store.beforeUse = () -> {
            if (!network.alive()) {
                throw new StorageException("The process has crashed", null);
            }
        };
        beforeServicesStart.accept(this);
        List.of("alpha", "alpha", "beta").forEach(service -> start(service, limits));
        store.uses.set(0);
    }

    void start(String service, RunLimits limits) {
        List<Operation> operations = Stream.concat(
                        SampleOperations.CONTRACTS.stream()
                                .map(contract -> new Operation(
                                        contract, (input, call) -> invoke(contract.name(), input, call), true)),
                        service.equals("shop") ? shipped.stream() : Stream.empty())
                .toList();
        EngineSettings settings = new EngineSettings(
                new InterpreterSettings(service, 300_000, limits, strict),
                1,
                RetryPolicy.DEFAULTS,
                30_000,
                100,
                Duration.ofDays(7),
                legacyKeys,
                Duration.ZERO);
        ContentServices contents =
                ContentServices.of(ContentResolver.builder(store).build(), 16_384, Path.of("unused"), limits);
        EnginePorts ports = new EnginePorts(
                network.brokerFor(service),
                new StateBucket(store, "workflow-state"),
                contents,
                network,
                new SilentObserver(),
                SpanRecorder.OFF,
                new Watching(),
                directory);
        new WorkflowEngine(
                        settings,
                        ports,
                        new OperationRegistry(service, operations),
                        new OperationPipeline(
                                limits,
                                contents.fields(),
                                middleware,
                                caching
                                        ? new StepCache(
                                                new MemoryResultCache(),
                                                Duration.ofMinutes(5),
                                                (operation, result) -> {})
                                        : null),
                        WATCHDOG,
                        new WorkerPool(SAME_THREAD, SAME_THREAD, SAME_THREAD))
                .start();
    }

    /** Starts the service shop, which ships the cookbooks in this object under their keys. */
    void ship(String cookbooks) {
        json(cookbooks).forEachEntry((name, file) -> {
            JsonNode entry = Json.shallowCopy(file).retain("input", "sensitive_input_fields");
            Contract contract = OperationsFileReader.read(
                            Json.object().set("operations", Json.object().set(name, entry)), schema -> Optional.empty())
                    .get(0);
            shipped.add(new Operation(
                    contract,
                    new CookbookInvoker(ShippedCookbook.checked(
                            name,
                            file,
                            contract.input().schemaWithNulls(),
                            contract.sensitiveInputFields(),
                            RunLimits.DEFAULTS)),
                    false));
        });
        start("shop", RunLimits.DEFAULTS);
    }

    private JsonNode invoke(String operation, JsonNode input, OperationAttempt call) {
        if (!network.alive()) {
            throw new IllegalStateException("The process has crashed");
        }
        Invocation invocation = new Invocation(operation, input, call, network.now);
        calls.add(invocation);
        duringCall.accept(invocation);
        network.now += input.path("takes_ms").asLong(0);
        Supplier<JsonNode> scripted =
                scripts.getOrDefault(call.stepId(), new ArrayDeque<>()).poll();
        JsonNode output = scripted != null ? scripted.get() : samples.handle(operation, input, call, gateOpen);
        succeeded.add(invocation);
        return output;
    }

    /** Gives the next calls of a step these answers in turn, in place of its operation's. */
    @SafeVarargs
    final void script(String step, Supplier<JsonNode>... answers) {
        scripts.put(step, new ArrayDeque<>(List.of(answers)));
    }

    @SuppressWarnings("DoNotCallSuggester")
    static JsonNode refuse() {
        throw new OperationException(409, "REFUSED", "No");
    }

    @SuppressWarnings("DoNotCallSuggester")
    static JsonNode timeOut() {
        throw ErrorCode.STEP_TIMEOUT.exception("No answer");
    }

    /** A write with the compensation {@code undo-<id>}. */
    static String undoable(String id, String... more) {
        String compensate = "'compensate':" + task("undo-" + id, "beta", "undo", "{'of':'" + id + "'}");
        return task(
                id,
                "alpha",
                "write",
                "{'did':'" + id + "'}",
                Stream.concat(Stream.of(compensate), Stream.of(more)).toArray(String[]::new));
    }

    /** The ids of the steps whose calls have succeeded, in their order. */
    List<String> steps() {
        return succeeded.stream().map(call -> call.call().stepId()).toList();
    }

    List<String> keys(String step) {
        return calls.stream()
                .map(Invocation::call)
                .filter(call -> call.stepId().equals(step))
                .map(OperationAttempt::idempotencyKey)
                .toList();
    }

    static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"').replace('`', '\''));
    }

    static String task(String id, String service, String operation, String input, String... more) {
        return "{'step_id':'%s','type':'task','service':'%s','operation':'%s','input':%s%s}"
                .formatted(id, service, operation, input, more.length == 0 ? "" : "," + String.join(",", more));
    }

    static JsonNode cookbook(String input, String... steps) {
        return json("{'workflow_id':'wf','api_input':" + input + ",'steps':[" + String.join(",", steps) + "]}");
    }

    void send(String queue, byte[] body) {
        network.put(new SimulatedNetwork.SentMessage(
                queue, new BrokerMessage(body, null, "amqp-correlation", null), 0, 0, false));
    }

    void send(JsonNode message) {
        send(QueueNames.INIT, Json.bytes(message));
    }

    void signal(String name, String payload) {
        send(
                QueueNames.SIGNAL,
                Json.bytes(json("{'workflow_id':'wf','name':'" + name + "','payload':" + payload + "}")));
    }

    /** Sends these fields to the run "wf", as a message with that id. */
    void notice(String fields, String messageId) {
        byte[] body = Json.bytes(json("{'workflow_id':'wf'," + fields + "}"));
        network.put(new SimulatedNetwork.SentMessage(
                QueueNames.SIGNAL, new BrokerMessage(body, messageId, null, null), 0, 0, false));
    }

    void sweep(Duration retention) {
        new StateSweep(new StateBucket(store, "workflow-state"), retention, network).run();
    }

    void cancel() {
        send(QueueNames.SIGNAL, Json.bytes(json("{'workflow_id':'wf','cancel':true}")));
    }

    /** The inputs of an operation's calls, in their order. */
    JsonNode inputs(String operation) {
        return Json.array()
                .addAll(calls(operation).stream().map(Invocation::input).toList());
    }

    /** Lets the time pass, and gives the final records that have come since the last call. */
    List<JsonNode> records(Duration time) {
        network.runFor(time);
        List<JsonNode> records = network.published.subList(recordsRead, network.published.size()).stream()
                .filter(sent -> sent.queue().equals(QueueNames.COMPLETED)
                        || sent.queue().equals(QueueNames.FAILED))
                .map(sent -> Json.read(sent.message().body()))
                .toList();
        recordsRead = network.published.size();
        return records;
    }

    JsonNode record() {
        List<JsonNode> records = records(Duration.ofHours(1));
        assertThat(records).hasSize(1);
        return records.get(0);
    }

    JsonNode run(JsonNode message) {
        send(message);
        return record();
    }

    JsonNode output(JsonNode message) {
        JsonNode record = run(message);
        assertThat(record.path("status").asString())
                .as(record.path("error").asString(""))
                .isEqualTo("completed");
        return record.path("api_output");
    }

    JsonNode failure(String code, JsonNode message) {
        JsonNode record = run(message);
        assertThat(record.path("error_code").asString(""))
                .as(record.path("error").asString("it completed"))
                .isEqualTo(code);
        return record;
    }

    JsonNode expand(JsonNode value) {
        return new LargeValueOffloader(ContentResolver.builder(store).build(), 16_384, RunLimits.DEFAULTS)
                .expand(value);
    }

    List<Invocation> calls(String operation) {
        return calls.stream().filter(call -> call.operation().equals(operation)).toList();
    }

    private final class Watching implements StepEventSink {
        @Override
        public boolean wanted() {
            return watched;
        }

        @Override
        public void offer(StepEvent event) {
            events.add(event);
        }
    }
}
