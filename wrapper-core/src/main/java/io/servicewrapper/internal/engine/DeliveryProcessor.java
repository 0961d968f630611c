package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.StackTraces;
import io.servicewrapper.internal.message.ControlMessage;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.message.ReviewMessage;
import io.servicewrapper.internal.message.TimerMessage;
import io.servicewrapper.internal.operation.LogContext;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.port.TraceSpan;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.state.LedgerHead;
import io.servicewrapper.internal.state.LegacyKeyStore;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.StorageException;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** All that follows from one delivery: read the run, drive it, settle. */
final class DeliveryProcessor {

    private static final Logger log = LoggerFactory.getLogger(DeliveryProcessor.class);

    /** By then every instance has heard of a cancellation, and a run that is at work has ended by itself. */
    private static final long REVIEW_CANCELLED_AFTER_MILLIS = 1000;

    private final EngineParts parts;
    private final Delivery delivery;
    private final AckTracker ackTracker;
    private final ParkedRunWaker waker;
    private JsonNode body = MissingNode.getInstance();
    private @Nullable MessageEnvelope taken;

    DeliveryProcessor(EngineParts parts, Delivery delivery) {
        this.parts = parts;
        this.delivery = delivery;
        this.ackTracker = new AckTracker(parts, delivery);
        this.waker = new ParkedRunWaker(parts, delivery, ackTracker, this::resume);
    }

    void beginNotice() {
        traced("receive signal", this::readNotice);
    }

    void begin() {
        traced("receive run", this::read);
    }

    @SuppressWarnings("try") // The work finds the span as its thread's current one.
    private void traced(String name, Runnable work) {
        try (TraceSpan span = TraceSpan.ofMessage(
                parts.ports().tracing(), name, delivery.message().trace())) {
            guarded(work);
        }
    }

    private void read() {
        BrokerMessage message = delivery.message();
        MessageEnvelope envelope = null;
        Run run;
        try {
            envelope = MessageEnvelope.of(parse(), message);
            taken = envelope;
            TraceSpan.current().inRun(envelope.ids().workflowId());
            Optional<TimerMessage> timer = TimerMessage.read(envelope);
            if (timer.isPresent()) {
                fire(envelope, timer.get());
                return;
            }
            run = parts.reader().read(envelope, message.replyTo(), parts.now());
            Optional<JsonNode> undoing =
                    sourceOf(envelope) != RunCopy.Source.HOP ? parts.legacy().undoing(run) : Optional.empty();
            if (undoing.isPresent()) {
                // It must not build on recorded writes that have been undone, which no ledger may know of.
                Run undone =
                        parts.reader().read(MessageEnvelope.of(undoing.get(), message), message.replyTo(), parts.now());
                driver(RunCopy.fromLedger(parts), LocalTaskPolicy.none(parts))
                        .rejoin(run, undone.correlatedBy(run.ids().correlationId()));
                return;
            }
            if (envelope.replay()) {
                String id = run.ids().workflowId();
                parts.cancellationCache().catchUp(id);
                run = parts.replayer()
                        .replay(run, parts.now(), parts.cancellationCache().latest(id));
            }
        } catch (FailureException e) {
            refuse(envelope, e.failure());
            return;
        }
        RunEvent event = eventOf(run);
        EffectExecutor effectExecutor = driver(
                RunCopy.delivered(parts, run, event, sourceOf(envelope)), LocalTaskPolicy.of(parts, delivery, run));
        if (envelope.replay() && !(event instanceof RunEvent.Failed)) {
            effectExecutor.replay(run);
        } else {
            effectExecutor.drive(run, event);
        }
    }

    private static RunCopy.Source sourceOf(MessageEnvelope envelope) {
        if (envelope.replay()) {
            return RunCopy.Source.FAILED_RECORD;
        }
        return Json.absent(envelope.progress()) ? RunCopy.Source.FIRST_MESSAGE : RunCopy.Source.HOP;
    }

    private RunEvent eventOf(Run run) {
        if (delivery.crashes() > WorkerPool.CRASHES_TO_RUN_ALONE) {
            return parts.failed(poison());
        }
        return requireNonNullElse(
                run.progress().pending(), delivery.repeated() ? new RunEvent.Redelivered() : new RunEvent.Arrived());
    }

    private void fire(MessageEnvelope envelope, TimerMessage timer) {
        SuccessorPublisher timers = outbox();
        Optional<ReviewMessage> review = ReviewMessage.read(envelope);
        if (review.isPresent()) {
            new OverdueRunEnder(parts, envelope.ids(), timers, this::driver)
                    .review(delivery.repeated() ? review.get().inheriting() : review.get());
        } else {
            waker.fire(envelope.ids().workflowId(), timer, timers);
        }
        timers.flush();
    }

    private void readNotice() {
        ControlMessage notice;
        try {
            notice = ControlMessage.of(parse(), parts.settings().limits());
        } catch (FailureException e) {
            refuse(null, e.failure());
            return;
        }
        String id = notice.workflowId();
        LogContext.set(id, "");
        TraceSpan.current().inRun(id);
        if (notice instanceof ControlMessage.Signal signal) {
            new SignalReceiver(parts, waker, signal, delivery).receive();
            return;
        }
        parts.cancellationCache()
                .cancel(
                        id,
                        notice.signalId() != null
                                ? notice.signalId()
                                : delivery.message().id(),
                        ackTracker);
        for (String spot : parts.parkedRuns().spots(id, null)) {
            waker.wake(id, spot, LegacyKeyStore.Waker.CANCELLATION, run -> {});
        }
        SuccessorPublisher timers = outbox();
        BrokerMessage review =
                ReviewMessage.ofCancellation(parts.now()).toMessage(MessageEnvelope.ids(body, delivery.message()));
        timers.timer(review, parts.now() + REVIEW_CANCELLED_AFTER_MILLIS, false);
        timers.flush();
    }

    private JsonNode parse() {
        if (delivery.crashes() > WorkerPool.CRASHES_TO_RUN_ALONE + 1) {
            // Even failing it as a run has ended a consumer, so it is not read at all.
            throw new FailureException(poison());
        }
        body = MessageEnvelope.parse(delivery.message().body(), parts.settings().limits());
        return body;
    }

    /** A run goes on in the trace that it was parked in, whatever has woken it. */
    private void resume(LedgerHead head, @Nullable TraceContext trace) {
        try (TraceSpan span = TraceSpan.ofMessage(parts.ports().tracing(), "resume run", trace)) {
            span.inRun(head.run().ids().workflowId());
            driver(RunCopy.fromLedger(parts), LocalTaskPolicy.none(parts)).follow(head);
        }
    }

    private EffectExecutor driver(RunCopy copy, LocalTaskPolicy reach) {
        return new EffectExecutor(parts, copy, outbox(), waker, reach, followUp());
    }

    private SuccessorPublisher outbox() {
        return new SuccessorPublisher(parts, ackTracker, TraceSpan.current().context(), followUp());
    }

    /** Goes on with a run on another thread, in this thread's trace and under a hold that the caller hands over. */
    @SuppressWarnings("try")
    private BiConsumer<Run, RunEvent> followUp() {
        TraceContext trace = TraceSpan.current().context();
        return (run, event) -> parts.workers().followUp(() -> {
            try (TraceSpan span = TraceSpan.passing(trace)) {
                guarded(() -> driver(
                                RunCopy.delivered(parts, run, event, RunCopy.Source.HOP), LocalTaskPolicy.none(parts))
                        .drive(run, event));
            }
        });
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
            if (thrown instanceof StorageException || (thrown instanceof OutOfMemoryError && !delivery.repeated())) {
                throw thrown;
            }
            log.error("A message could not be processed", StackTraces.withoutMessages(thrown));
            ErrorCode code = thrown instanceof Error ? ErrorCode.POISON_MESSAGE : ErrorCode.MALFORMED_MESSAGE;
            refuse(
                    taken,
                    thrown instanceof FailureException e
                            ? e.failure()
                            : code.failure("The message could not be processed. Was cookbook._run edited? " + thrown));
        } catch (Throwable e) {
            log.warn("A message must wait, and will be tried again: {}", e.toString());
            ackTracker.retryLater();
        }
    }

    private void refuse(@Nullable MessageEnvelope envelope, Failure failure) {
        TraceSpan.current().fail(failure.type());
        SuccessorPublisher successors = outbox();
        successors.refuse(
                delivery.message(),
                envelope == null ? MessageEnvelope.ids(body, delivery.message()) : envelope.ids(),
                envelope,
                failure);
        successors.flush();
    }

    private Failure poison() {
        return ErrorCode.POISON_MESSAGE.failure(
                "Service \"" + parts.settings().service() + "\" ended " + delivery.crashes()
                        + " times while it held this message, the last time with no other at work. Mend the handler, then replay this record");
    }
}
