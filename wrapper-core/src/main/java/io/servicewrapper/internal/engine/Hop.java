package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.broker.Delivery;
import io.servicewrapper.internal.broker.Message;
import io.servicewrapper.internal.failure.Code;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.Traces;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.ledger.LedgerHead;
import io.servicewrapper.internal.operation.LogContext;
import io.servicewrapper.internal.run.Event;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.state.LegacyKeys;
import io.servicewrapper.internal.trace.Span;
import io.servicewrapper.internal.trace.TraceContext;
import io.servicewrapper.internal.wire.Envelope;
import io.servicewrapper.internal.wire.Notice;
import io.servicewrapper.internal.wire.Review;
import io.servicewrapper.internal.wire.Timer;
import io.servicewrapper.spi.StorageException;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** All that follows from one delivery: read the run, drive it, settle. */
final class Hop {

    private static final Logger log = LoggerFactory.getLogger(Hop.class);

    /** By then every instance has heard of a cancellation, and a run that is at work has ended by itself. */
    private static final long REVIEW_CANCELLED_AFTER_MILLIS = 1000;

    private final Parts parts;
    private final Delivery delivery;
    private final Settlement settlement;
    private final Waits waits;
    private JsonNode body = MissingNode.getInstance();
    private @Nullable Envelope taken;

    Hop(Parts parts, Delivery delivery) {
        this.parts = parts;
        this.delivery = delivery;
        this.settlement = new Settlement(parts, delivery);
        this.waits = new Waits(parts, delivery, settlement, this::resume);
    }

    void beginNotice() {
        traced("receive signal", this::readNotice);
    }

    void begin() {
        traced("receive run", this::read);
    }

    @SuppressWarnings("try") // The work finds the span as its thread's current one.
    private void traced(String name, Runnable work) {
        try (Span span =
                Span.ofMessage(parts.ports().tracing(), name, delivery.message().trace())) {
            guarded(work);
        }
    }

    private void read() {
        Message message = delivery.message();
        Envelope envelope = null;
        Run run;
        try {
            envelope = Envelope.of(parse(), message);
            taken = envelope;
            Span.current().inRun(envelope.ids().workflowId());
            Optional<Timer> timer = Timer.read(envelope);
            if (timer.isPresent()) {
                fire(envelope, timer.get());
                return;
            }
            run = parts.reader().read(envelope, message.replyTo(), parts.now());
            Optional<JsonNode> undoing =
                    sourceOf(envelope) != RunCopy.Source.HOP ? parts.legacy().undoing(run) : Optional.empty();
            if (undoing.isPresent()) {
                // It must not build on recorded writes that have been undone, which no ledger may know of.
                Run undone = parts.reader().read(Envelope.of(undoing.get(), message), message.replyTo(), parts.now());
                driver(RunCopy.fromLedger(parts), TaskReach.none(parts))
                        .rejoin(run, undone.correlatedBy(run.ids().correlationId()));
                return;
            }
            if (envelope.replay()) {
                String id = run.ids().workflowId();
                parts.cancelled().catchUp(id);
                run = parts.replayer()
                        .replay(run, parts.now(), parts.cancelled().latest(id));
            }
        } catch (FailureException e) {
            refuse(envelope, e.failure());
            return;
        }
        Event event = eventOf(run);
        Driver driver =
                driver(RunCopy.delivered(parts, run, event, sourceOf(envelope)), TaskReach.of(parts, delivery, run));
        if (envelope.replay() && !(event instanceof Event.Failed)) {
            driver.replay(run);
        } else {
            driver.drive(run, event);
        }
    }

    private static RunCopy.Source sourceOf(Envelope envelope) {
        if (envelope.replay()) {
            return RunCopy.Source.FAILED_RECORD;
        }
        return Json.absent(envelope.progress()) ? RunCopy.Source.FIRST_MESSAGE : RunCopy.Source.HOP;
    }

    private Event eventOf(Run run) {
        if (delivery.crashes() > Workers.CRASHES_TO_RUN_ALONE) {
            return parts.failed(poison());
        }
        return requireNonNullElse(
                run.progress().pending(), delivery.repeated() ? new Event.Redelivered() : new Event.Arrived());
    }

    private void fire(Envelope envelope, Timer timer) {
        Outbox timers = outbox();
        Optional<Review> review = Review.read(envelope);
        if (review.isPresent()) {
            new OverdueRuns(parts, envelope.ids(), timers, this::driver)
                    .review(delivery.repeated() ? review.get().inheriting() : review.get());
        } else {
            waits.fire(envelope.ids().workflowId(), timer, timers);
        }
        timers.flush();
    }

    private void readNotice() {
        Notice notice;
        try {
            notice = Notice.of(parse(), parts.settings().limits());
        } catch (FailureException e) {
            refuse(null, e.failure());
            return;
        }
        String id = notice.workflowId();
        LogContext.set(id, "");
        Span.current().inRun(id);
        if (notice instanceof Notice.Signal signal) {
            new SignalReceiver(parts, waits, signal, delivery).receive();
            return;
        }
        parts.cancelled()
                .cancel(
                        id,
                        notice.signalId() != null
                                ? notice.signalId()
                                : delivery.message().id(),
                        settlement);
        for (String spot : parts.parking().spots(id, null)) {
            waits.wake(id, spot, LegacyKeys.Waker.CANCELLATION, run -> {});
        }
        Outbox timers = outbox();
        Message review = Review.ofCancellation(parts.now()).toMessage(Envelope.ids(body, delivery.message()));
        timers.timer(review, parts.now() + REVIEW_CANCELLED_AFTER_MILLIS, false);
        timers.flush();
    }

    private JsonNode parse() {
        if (delivery.crashes() > Workers.CRASHES_TO_RUN_ALONE + 1) {
            // Even failing it as a run has ended a consumer, so it is not read at all.
            throw new FailureException(poison());
        }
        body = Envelope.parse(delivery.message().body(), parts.settings().limits());
        return body;
    }

    /** A run goes on in the trace that it was parked in, whatever has woken it. */
    private void resume(LedgerHead head, @Nullable TraceContext trace) {
        try (Span span = Span.ofMessage(parts.ports().tracing(), "resume run", trace)) {
            span.inRun(head.run().ids().workflowId());
            driver(RunCopy.fromLedger(parts), TaskReach.none(parts)).follow(head);
        }
    }

    private Driver driver(RunCopy copy, TaskReach reach) {
        return new Driver(parts, copy, outbox(), waits, reach, followUp());
    }

    private Outbox outbox() {
        return new Outbox(parts, settlement, Span.current().context(), followUp());
    }

    /** Goes on with a run on another thread, in this thread's trace and under a hold that the caller hands over. */
    @SuppressWarnings("try")
    private BiConsumer<Run, Event> followUp() {
        TraceContext trace = Span.current().context();
        return (run, event) -> parts.workers().followUp(() -> {
            try (Span span = Span.passing(trace)) {
                guarded(() -> driver(RunCopy.delivered(parts, run, event, RunCopy.Source.HOP), TaskReach.none(parts))
                        .drive(run, event));
            }
        });
    }

    private void guarded(Runnable work) {
        try {
            work.run();
        } catch (Overtaken e) {
            // The follow-up has this thread's hold.
            LogContext.clear();
            return;
        } catch (Throwable e) {
            recover(e);
        }
        LogContext.clear();
        settlement.release();
    }

    /** No message is dropped and none loops: a fault that may pass gets another try, and any other a failed record. */
    private void recover(Throwable thrown) {
        try {
            if (thrown instanceof StorageException || (thrown instanceof OutOfMemoryError && !delivery.repeated())) {
                throw thrown;
            }
            log.error("A message could not be processed", Traces.withoutMessages(thrown));
            Code code = thrown instanceof Error ? Code.POISON_MESSAGE : Code.MALFORMED_MESSAGE;
            refuse(
                    taken,
                    thrown instanceof FailureException e
                            ? e.failure()
                            : code.failure("The message could not be processed. Was cookbook._run edited? " + thrown));
        } catch (Throwable e) {
            log.warn("A message must wait, and will be tried again: {}", e.toString());
            settlement.retryLater();
        }
    }

    private void refuse(@Nullable Envelope envelope, Failure failure) {
        Span.current().fail(failure.type());
        Outbox outbox = outbox();
        outbox.refuse(
                delivery.message(),
                envelope == null ? Envelope.ids(body, delivery.message()) : envelope.ids(),
                envelope,
                failure);
        outbox.flush();
    }

    private Failure poison() {
        return Code.POISON_MESSAGE.failure(
                "Service \"" + parts.settings().service() + "\" ended " + delivery.crashes()
                        + " times while it held this message, the last time with no other at work. Mend the handler, then replay this record");
    }
}
