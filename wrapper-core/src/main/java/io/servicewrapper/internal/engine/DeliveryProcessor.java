package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.StackTraces;
import io.servicewrapper.internal.message.CompactRunMessage;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.operation.LogContext;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.port.TraceSpan;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.state.Ledger;
import io.servicewrapper.internal.state.LedgerHead;
import io.servicewrapper.internal.state.StoredCookbook;
import io.servicewrapper.internal.support.JsonDelta;
import io.servicewrapper.internal.support.JsonFragmentCache;
import io.servicewrapper.spi.StorageException;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/** Has a handler work on each delivery, and sees to it that none is lost or loops, whatever the handler throws. */
final class DeliveryProcessor {

    private static final Logger log = LoggerFactory.getLogger(DeliveryProcessor.class);

    private final EngineSettings settings;
    private final EnginePorts ports;
    private final WorkerPool workers;
    private final Ledger ledger;
    private final TaskExecutor tasks;
    private final MessageFactory messages;
    private final LongCookbookCompactor compactor;
    private final StepEventReporter reporter;
    private final EffectExecutor effects;
    private final JsonFragmentCache steps = Cookbook.stepCache();

    DeliveryProcessor(
            EngineSettings settings,
            EnginePorts ports,
            WorkerPool workers,
            Ledger ledger,
            TaskExecutor tasks,
            MessageFactory messages,
            LongCookbookCompactor compactor,
            StepEventReporter reporter,
            EffectExecutor effects) {
        this.settings = settings;
        this.ports = ports;
        this.workers = workers;
        this.ledger = ledger;
        this.tasks = tasks;
        this.messages = messages;
        this.compactor = compactor;
        this.reporter = reporter;
        this.effects = effects;
    }

    @SuppressWarnings("try") // The handler finds the span as its thread's current one.
    void process(Delivery delivery, String spanName, Consumer<DeliveryContext> handler) {
        DeliveryContext context = new DeliveryContext(delivery);
        try (TraceSpan span = TraceSpan.ofMessage(
                ports.tracing(), spanName, delivery.message().trace())) {
            context.guarded(() -> handler.accept(context));
        }
    }

    /** One delivery while it is worked on. It is acknowledged once every thread has let go and every successor is confirmed. */
    final class DeliveryContext {
        private final Delivery delivery;
        private final AckTracker ackTracker;
        private JsonNode body = MissingNode.getInstance();
        private @Nullable MessageEnvelope envelope;
        private @Nullable StoredCookbook arrivedWith;

        private DeliveryContext(Delivery delivery) {
            this.delivery = delivery;
            this.ackTracker = new AckTracker(workers, ports.observer(), delivery);
        }

        Delivery delivery() {
            return delivery;
        }

        boolean repeated() {
            return delivery.repeated();
        }

        AckTracker ackTracker() {
            return ackTracker;
        }

        String service() {
            return settings.service();
        }

        long now() {
            return ports.clock().millis();
        }

        Ledger ledger() {
            return ledger;
        }

        /** The message's JSON. It throws a {@code FailureException} for one that is malformed or poison. */
        JsonNode parse() {
            if (delivery.crashes() > WorkerPool.CRASHES_TO_RUN_ALONE + 1) {
                // Even failing it as a run has ended a consumer, so it is not read at all.
                throw new FailureException(poison());
            }
            body = MessageEnvelope.parse(delivery.message().body(), settings.limits(), steps);
            return body;
        }

        /** The message as a run, whose ids and cookbook then go into the record if the message is refused. */
        MessageEnvelope envelope() {
            envelope = MessageEnvelope.of(parse(), delivery.message());
            return envelope;
        }

        /** The message with its whole cookbook. Nothing, for a late copy of a run whose state has been swept. */
        Optional<MessageEnvelope> expand(MessageEnvelope given) {
            CompactRunMessage compact = given.compact();
            if (compact == null) {
                return Optional.of(given);
            }
            arrivedWith = compactor.stored(given, compact).orElse(null);
            if (arrivedWith == null) {
                return Optional.empty();
            }
            envelope = given.withCookbook((ObjectNode) JsonDelta.apply(arrivedWith.document(), compact.changes()));
            return Optional.of(envelope);
        }

        /** The failure of a message that has ended its consumers too often. */
        Failure poison() {
            return ErrorCode.POISON_MESSAGE.failure(
                    "Service \"" + settings.service() + "\" ended " + delivery.crashes()
                            + " times while it held this message, the last time with no other at work. Mend the handler, then replay this record");
        }

        /** Publishes a failed record in place of the message. */
        void refuse(Failure failure) {
            TraceSpan.current().fail(failure.type());
            SuccessorPublisher successors = successors();
            successors.refuse(
                    delivery.message(),
                    envelope == null ? MessageEnvelope.ids(body, delivery.message()) : envelope.ids(),
                    envelope,
                    failure);
            successors.flush();
        }

        /** A new, empty set of successors, in this thread's trace. */
        SuccessorPublisher successors() {
            return new SuccessorPublisher(
                    settings,
                    ports,
                    messages,
                    compactor,
                    arrivedWith,
                    reporter,
                    ackTracker,
                    TraceSpan.current().context(),
                    followUp());
        }

        /** Goes on with a run on another thread, in this thread's trace and under a hold that the caller hands over. */
        @SuppressWarnings("try")
        BiConsumer<Run, RunEvent> followUp() {
            TraceContext trace = TraceSpan.current().context();
            return (run, event) -> workers.followUp(() -> {
                try (TraceSpan span = TraceSpan.passing(trace)) {
                    guarded(() -> effects.drive(
                            RunCopy.delivered(this, noTasks(), run, event, RunCopy.Source.HOP), run, event));
                }
            });
        }

        /** Goes on from the ledger's last entry, in the trace that the run was parked in, whatever has woken it. */
        void resume(LedgerHead head, @Nullable TraceContext trace) {
            try (TraceSpan span = TraceSpan.ofMessage(ports.tracing(), "resume run", trace)) {
                span.inRun(head.run().ids().workflowId());
                effects.follow(RunCopy.fromLedger(this), head);
            }
        }

        LocalTaskPolicy tasksOf(Run delivered) {
            LocalTaskPolicy.Kind kind =
                    delivery.crashes() == 0 ? LocalTaskPolicy.Kind.ANY_TASK : LocalTaskPolicy.Kind.OWN_TASK;
            return new LocalTaskPolicy(settings, ports.clock(), tasks, kind, delivered);
        }

        LocalTaskPolicy noTasks() {
            return new LocalTaskPolicy(settings, ports.clock(), tasks, LocalTaskPolicy.Kind.NO_TASK, null);
        }

        private void guarded(Runnable work) {
            try {
                work.run();
            } catch (HandlerTimedOutException e) {
                // The follow-up has this thread's hold.
                LogContext.clear();
                return;
            } catch (Throwable e) {
                recover(e);
            }
            LogContext.clear();
            ackTracker.release();
        }

        /** No message is dropped and none loops: a fault that may pass gets another try, and any other a failed record. */
        private void recover(Throwable thrown) {
            try {
                if (thrown instanceof StorageException
                        || (thrown instanceof OutOfMemoryError && !delivery.repeated())) {
                    throw thrown;
                }
                log.error("A message could not be processed", StackTraces.withoutMessages(thrown));
                ErrorCode code = thrown instanceof Error ? ErrorCode.POISON_MESSAGE : ErrorCode.MALFORMED_MESSAGE;
                refuse(
                        thrown instanceof FailureException e
                                ? e.failure()
                                : code.failure("The message could not be processed. Was " + FinalRecord.PROGRESS_SUBJECT
                                        + " edited? " + thrown));
            } catch (Throwable e) {
                log.warn("A message must wait, and will be tried again: {}", e.toString());
                ackTracker.retryLater();
            }
        }
    }
}
