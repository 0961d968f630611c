package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.message.TimerMessage;
import io.servicewrapper.internal.operation.HeldBackException;
import io.servicewrapper.internal.operation.LogContext;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEffect;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.StepFailure;
import io.servicewrapper.internal.state.StoredCookbook;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Collects the successors that one thread makes for a delivery, and publishes them together. */
final class SuccessorPublisher {

    private static final Logger log = LoggerFactory.getLogger(SuccessorPublisher.class);

    private final EngineSettings settings;
    private final Clock clock;
    private final MessageFactory messages;
    private final LongCookbookCompactor compactor;
    private final @Nullable StoredCookbook arrivedWith;
    private final StepEventReporter reporter;
    private final Broker broker;
    private final EngineObserver observer;
    private final AckTracker ackTracker;
    private final @Nullable TraceContext trace;
    private final BiConsumer<Run, RunEvent> followUp;
    private final List<Runnable> unsent = new ArrayList<>();

    /**
     * @param arrivedWith the stored cookbook that the delivered message named, if it was compact
     * @param followUp goes on with a run whose message came back, and takes over a hold on the acknowledgement
     */
    SuccessorPublisher(
            EngineSettings settings,
            EnginePorts ports,
            MessageFactory messages,
            LongCookbookCompactor compactor,
            @Nullable StoredCookbook arrivedWith,
            StepEventReporter reporter,
            AckTracker ackTracker,
            @Nullable TraceContext trace,
            BiConsumer<Run, RunEvent> followUp) {
        this.settings = settings;
        this.clock = ports.clock();
        this.messages = messages;
        this.compactor = compactor;
        this.arrivedWith = arrivedWith;
        this.reporter = reporter;
        this.broker = ports.broker();
        this.observer = ports.observer();
        this.ackTracker = ackTracker;
        this.trace = trace;
        this.followUp = followUp;
    }

    /** Where in its trace the run goes on. */
    @Nullable
    TraceContext trace() {
        return trace;
    }

    void send(Run run, String service) {
        BrokerMessage message = messages.run(run, service, arrivedWith).inTrace(trace);
        unsent.add(() -> ackTracker.await(broker.publish(QueueNames.of(service), message), () -> {}, () -> {
            RunEvent failed = unknown(service);
            reporter.ended(run, null, failed, 0);
            followUp.accept(run, failed);
        }));
    }

    /** @param run the run as it goes on if the broker has no queue for the request */
    void requestDelivery(BrokerMessage request, Run run) {
        unsent.add(() -> ackTracker.await(
                broker.publish(QueueNames.DELIVERY_REQUESTED, request.inTrace(trace)),
                () -> {},
                () -> followUp.accept(run, new RunEvent.NoDispatcher(false))));
    }

    void sendAt(Run run, long due) {
        sendAt(messages.run(run), due, () -> {});
    }

    /** The run goes back to the broker as it came, so it spends no attempt. On its return the deadline is checked. */
    void hold(Run run, HeldBackException held) {
        long now = clock.millis();
        long turn = held.takeTurn(now);
        long deadline = run.progress().deadline();
        sendAt(run, deadline > now ? Math.min(turn, deadline) : turn);
        reporter.waiting(run, turn);
        log.debug("The step is held back with {} for {} ms", held.refusal().code(), turn - now);
    }

    void timer(BrokerMessage timer, long due, boolean retry) {
        sendAt(timer, due, retry ? observer::stepRetried : () -> {});
    }

    void timer(Run parked, TimerMessage timer, long due) {
        timer(ParkedRunWaker.message(parked, timer), due, false);
    }

    /** A timer for another run, which must neither wait for this one's next handler nor be discarded with its successors. */
    void notifyNow(BrokerMessage timer) {
        ackTracker.await(broker.publishAt(clock.instant(), timer), () -> {}, null);
    }

    /** Waits until this instance has memory to spare for the first messages of that many lanes. */
    void awaitRoomForLanes(int lanes) {
        ackTracker.reserveLanes(lanes);
    }

    void retry(Run run, long due) {
        sendAt(messages.run(run), due, observer::stepRetried);
        log.info("The step failed, and attempt {} follows in {} ms", run.attempt(), due - clock.millis());
    }

    void complete(Run run, BrokerMessage record) {
        end(QueueNames.COMPLETED, record, run.progress().origin().replyTo());
        compactor.ended(run);
        log.debug("The run has completed");
    }

    void fail(RunEffect.Fail end, long at) {
        Run run = end.run();
        StepFailure stop = end.stop();
        end(
                QueueNames.FAILED,
                messages.failed(run, stop, end.compensations(), at),
                run.progress().origin().replyTo());
        compactor.ended(run);
        log.warn(
                "The run has failed with a {} error of status {}. Its record is on {}",
                stop.failure().type(),
                stop.failure().status(),
                QueueNames.FAILED);
    }

    void refuse(BrokerMessage message, RunIds ids, @Nullable MessageEnvelope envelope, Failure failure) {
        LogContext.set(ids.workflowId(), "");
        end(
                QueueNames.FAILED,
                messages.refused(message, ids, envelope, failure),
                QueueNames.replyQueue(message.replyTo()));
        log.warn("A message was refused with {}. Its record is on {}", failure.code(), QueueNames.FAILED);
    }

    void discard() {
        unsent.clear();
    }

    void flush() {
        unsent.forEach(Runnable::run);
        unsent.clear();
    }

    private void sendAt(BrokerMessage message, long due, Runnable onConfirmed) {
        unsent.add(() -> ackTracker.await(
                broker.publishAt(Instant.ofEpochMilli(due), message.inTrace(trace)), onConfirmed, null));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The copy is best effort: its submitter may be gone.
    private void end(String queue, BrokerMessage untraced, @Nullable String replyTo) {
        BrokerMessage record = untraced.inTrace(trace);
        Runnable onConfirmed = () -> {
            observer.runEnded(queue.equals(QueueNames.COMPLETED));
            if (replyTo != null) {
                broker.publish(replyTo, record);
            }
        };
        unsent.add(() -> ackTracker.await(broker.publish(queue, record), onConfirmed, null));
    }

    private RunEvent unknown(String service) {
        return settings.failed(
                ErrorCode.UNKNOWN_SERVICE.failure("Service \"" + service + "\" is unknown: the broker has no queue \""
                        + QueueNames.of(service) + "\". Check the name, or start that service"));
    }
}
