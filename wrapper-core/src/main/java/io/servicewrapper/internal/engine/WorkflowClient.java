package io.servicewrapper.internal.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.OperationException;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.message.ControlMessage;
import io.servicewrapper.internal.message.DuplicateKeys;
import io.servicewrapper.internal.message.FinalRecordBuilder;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.message.RunWriter;
import io.servicewrapper.internal.message.SentAtCodec;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Outbox;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.port.TraceSpan;
import io.servicewrapper.internal.run.InterpreterSettings;
import io.servicewrapper.internal.run.StepFailure;
import io.servicewrapper.internal.support.DaemonThreads;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;

/** The {@link Workflows} bean. Its futures complete on threads of its own, where callers may block. */
public final class WorkflowClient implements Workflows, AutoCloseable {

    private final InterpreterSettings settings;
    private final EnginePorts ports;
    private final Duration confirmTimeout;
    private final Function<Object, JsonNode> toTree;
    private final UnaryOperator<Object> files;
    private final RunOutputReader outputs;
    private final ExecutorService callbacks = Executors.newCachedThreadPool(DaemonThreads.numbered("wrapper-client-"));
    private final ReplyDispatcher replies;
    private final SentAtCodec stamps;
    private final @Nullable Outbox outbox;

    /** Creates a client that writes the application's own objects as JSON with {@code toTree}. */
    public WorkflowClient(
            InterpreterSettings settings,
            EnginePorts ports,
            Duration confirmTimeout,
            Function<Object, JsonNode> toTree) {
        this(
                settings,
                ports,
                confirmTimeout,
                toTree,
                UnaryOperator.identity(),
                new RunOutputReader(ports.contents().offloader(), Json.MAPPER::treeToValue),
                null);
    }

    /**
     * Creates a client that first passes each cookbook through {@code files}, which reads those that name a file.
     *
     * @param outbox takes what is sent inside a transaction, if there is one
     */
    public WorkflowClient(
            InterpreterSettings settings,
            EnginePorts ports,
            Duration confirmTimeout,
            Function<Object, JsonNode> toTree,
            UnaryOperator<Object> files,
            RunOutputReader outputs,
            @Nullable Outbox outbox) {
        this.outbox = outbox;
        this.files = files;
        this.outputs = outputs;
        this.settings = settings;
        this.ports = ports;
        this.confirmTimeout = confirmTimeout;
        this.toTree = toTree;
        this.stamps = new SentAtCodec(ports.clock());
        this.replies = new ReplyDispatcher(ports.broker(), callbacks);
    }

    @Override
    public CompletableFuture<String> submit(Object cookbook) {
        return submit(cookbook, Map.of());
    }

    @Override
    public CompletableFuture<String> submit(Object cookbook, Object input) {
        try {
            MessageEnvelope envelope = envelope(cookbook, input);
            FirstMessage first = message(envelope);
            return dispatch(QueueNames.INIT, first.message(), () -> first.publish(ports.broker(), null))
                    .thenApply(done -> envelope.ids().workflowId());
        } catch (FailureException e) {
            return refusal(e);
        }
    }

    @Override
    public CompletableFuture<JsonNode> run(Object cookbook) {
        return run(cookbook, Map.of());
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A failure is passed on to the record's future.
    public CompletableFuture<JsonNode> run(Object cookbook, Object input) {
        if (openOutbox() != null) {
            throw new IllegalStateException("A run that is started inside a transaction begins after the commit, so its"
                    + " record cannot be awaited there. Use submit, or call run outside the transaction");
        }
        MessageEnvelope envelope;
        FirstMessage message;
        try {
            envelope = envelope(cookbook, input);
        } catch (FailureException e) {
            return CompletableFuture.failedFuture(exception(e.failure()));
        }
        try {
            message = message(envelope);
        } catch (FailureException e) {
            StepFailure stop = new StepFailure(e.failure(), null, settings.service(), 1);
            return CompletableFuture.completedFuture(
                    FinalRecordBuilder.refused(envelope, stop, ports.clock().millis())
                            .build()
                            .json());
        }
        CompletableFuture<JsonNode> record = replies.expect(envelope.ids().workflowId());
        confirmed(replies.queue().copy())
                .thenCompose(queue -> confirmed(message.publish(ports.broker(), queue)))
                .exceptionally(error -> {
                    record.completeExceptionally(error);
                    return null;
                });
        return record;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The callback only stops the wait for a caller who has given up.
    public <T> CompletableFuture<@Nullable T> run(Object cookbook, Object input, Class<T> outputType) {
        Objects.requireNonNull(outputType, "outputType");
        CompletableFuture<JsonNode> record = run(cookbook, input);
        CompletableFuture<@Nullable T> output = record.thenApply(json -> outputs.read(json, outputType));
        output.whenComplete((value, error) -> record.cancel(false));
        return output;
    }

    @Override
    public CompletableFuture<Void> signal(String workflowId, String name, @Nullable Object payload) {
        return sendSignal(workflowId, name, payload, null);
    }

    @Override
    public CompletableFuture<Void> signal(String workflowId, String name, @Nullable Object payload, String signalId) {
        return sendSignal(workflowId, name, payload, signalId);
    }

    @Override
    public CompletableFuture<Void> cancel(String workflowId) {
        return send(new ControlMessage.Cancel(workflowId, null));
    }

    @Override
    public CompletableFuture<Void> cancel(String workflowId, String signalId) {
        return send(new ControlMessage.Cancel(workflowId, signalId));
    }

    private CompletableFuture<Void> sendSignal(
            String workflowId, String name, @Nullable Object payload, @Nullable String signalId) {
        JsonNode tree = payload == null ? NullNode.getInstance() : toTree.apply(payload);
        return send(new ControlMessage.Signal(workflowId, name, tree, signalId, stamps.next()));
    }

    private CompletableFuture<Void> send(ControlMessage notice) {
        try {
            byte[] bytes = Json.bytes(
                    ControlMessage.of(notice.toJson(), settings.limits()).toJson());
            if (bytes.length > settings.limits().messageBytes()) {
                throw settings.limits().messageTooLarge("The signal");
            }
            BrokerMessage message = new BrokerMessage(bytes, UUID.randomUUID().toString(), null, null, callersTrace());
            return dispatch(QueueNames.SIGNAL, message, () -> ports.broker().publish(QueueNames.SIGNAL, message));
        } catch (FailureException e) {
            return refusal(e);
        }
    }

    /** Inside a transaction the future is complete at once, since a caller that awaited the confirm would never commit. */
    private CompletableFuture<Void> dispatch(
            String queue, BrokerMessage message, Supplier<CompletableFuture<Void>> publishNow) {
        Outbox open = openOutbox();
        if (open == null) {
            return confirmed(publishNow.get());
        }
        open.add(queue, message);
        return CompletableFuture.completedFuture(null);
    }

    /** Inside a transaction it is thrown, so that one whose caller ignores the future does not commit without its message. */
    private <T> CompletableFuture<T> refusal(FailureException e) {
        if (openOutbox() != null) {
            throw exception(e.failure());
        }
        return CompletableFuture.failedFuture(exception(e.failure()));
    }

    private @Nullable Outbox openOutbox() {
        return outbox != null && outbox.isInTransaction() ? outbox : null;
    }

    private MessageEnvelope envelope(Object cookbook, Object input) {
        if (input instanceof Class<?>) {
            throw ErrorCode.INVALID_INPUT.exception("A run's input must be an object, but is a class. To read the"
                    + " output as that type, call run(cookbook, Map.of(), type)");
        }
        MessageEnvelope envelope = MessageEnvelope.of(tree(files.apply(cookbook), true));
        JsonNode given = tree(input, false);
        JsonNode own = envelope.cookbook().path("api_input");
        if (!given.isObject()) {
            throw ErrorCode.INVALID_INPUT.exception("A run's input must be an object, but is " + Json.kind(given));
        }
        if (!given.isEmpty()) {
            envelope.cookbook().set("api_input", Json.shallowCopy(own).setAll((ObjectNode) given));
        }
        return envelope;
    }

    private JsonNode tree(Object value, boolean isMessage) {
        if (value instanceof CharSequence text) {
            return tree(text.toString().getBytes(UTF_8), isMessage);
        }
        if (value instanceof byte[] bytes) {
            return isMessage
                    ? MessageEnvelope.parse(bytes, settings.limits(), null)
                    : MessageEnvelope.parse(bytes, settings.limits());
        }
        return value instanceof JsonNode tree ? tree : toTree.apply(value);
    }

    private FirstMessage message(MessageEnvelope envelope) {
        Cookbook cookbook = envelope.check(settings);
        boolean delivered = !Json.absent(envelope.deliveryResult());
        ObjectNode document =
                envelope.replay() || delivered ? envelope.withProgress(cookbook.document()) : cookbook.document();
        ObjectNode body = RunWriter.fullForm(envelope.ids(), cookbook.id(envelope.top(cookbook)), document);
        if (envelope.replay()) {
            FinalRecordBuilder.markFailed(body);
        } else if (delivered) {
            body.set(MessageEnvelope.DELIVERY_RESULT, envelope.deliveryResult());
        }
        DuplicateKeys.write(envelope.duplicateKeys(), body);
        byte[] bytes = Json.bytes(body);
        // Copies of a message have one id, whenever each was sent.
        String id = StableHash.of(bytes);
        // Any task may call a shipped cookbook that waits for a signal, and only its service can tell.
        if (!envelope.replay()) {
            bytes = FirstMessage.withField(
                    bytes, MessageEnvelope.SUBMITTED_AT, "\"" + SentAtCodec.format(stamps.next()) + "\"");
        }
        if (bytes.length > settings.limits().messageBytes()) {
            throw settings.limits().messageTooLarge("The message");
        }
        BrokerMessage message = new BrokerMessage(bytes, id, envelope.ids().correlationId(), null, callersTrace());
        return new FirstMessage(message, directService(envelope, cookbook, bytes.length), ports.clock());
    }

    /** The service to which any that took this message from {@code workflow.init} would only pass it on, if known. */
    private @Nullable String directService(MessageEnvelope envelope, Cookbook cookbook, int bytes) {
        // Near a limit the stamp might not fit, and a run that is to be refused must not wait for one service.
        if (envelope.replay()
                || bytes
                        > Math.min(
                                        settings.limits().messageBytes(),
                                        ports.broker().maxMessageBytes())
                                / RecordSizeCheck.MOST_GROWTH) {
            return null;
        }
        int top = envelope.top(cookbook);
        return cookbook.node(top, cookbook.id(top)).step() instanceof Step.Task task
                        && ports.directory().takesRunsDirectly(task.service())
                ? task.service()
                : null;
    }

    private @Nullable TraceContext callersTrace() {
        TraceContext own = ports.tracing().current();
        return own != null ? own : TraceSpan.current().context();
    }

    private <T> CompletableFuture<T> confirmed(CompletableFuture<T> answer) {
        return answer.orTimeout(confirmTimeout.toMillis(), TimeUnit.MILLISECONDS)
                .handleAsync(
                        (value, error) -> {
                            if (error == null) {
                                return value;
                            }
                            String reason = error instanceof TimeoutException
                                    ? "no answer within wrapper.mq.confirm-timeout. "
                                            + ports.broker().status().note()
                                    : error.getMessage();
                            throw exception(ErrorCode.BROKER_UNAVAILABLE.failure(
                                    "The broker has not confirmed the message: " + reason));
                        },
                        callbacks);
    }

    private static OperationException exception(Failure failure) {
        return new OperationException(failure.status(), failure.code(), failure.message(), failure.details());
    }

    @Override
    public void close() {
        replies.failAll(exception(
                ErrorCode.BROKER_UNAVAILABLE.failure("The application is stopping. The run goes on without it")));
        callbacks.shutdown();
    }
}
