package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.broker.Broker;
import io.servicewrapper.internal.broker.Message;
import io.servicewrapper.internal.broker.Queues;
import io.servicewrapper.internal.failure.Code;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.operation.HeldBack;
import io.servicewrapper.internal.operation.LogContext;
import io.servicewrapper.internal.run.Effect;
import io.servicewrapper.internal.run.Event;
import io.servicewrapper.internal.run.Ids;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.Stop;
import io.servicewrapper.internal.trace.TraceContext;
import io.servicewrapper.internal.wire.Envelope;
import io.servicewrapper.internal.wire.Timer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Collects the successors that one thread makes for a delivery, and publishes them together. */
final class Outbox {

    private static final Logger log = LoggerFactory.getLogger(Outbox.class);

    private final Parts parts;
    private final Broker broker;
    private final Observer observer;
    private final Settlement settlement;
    private final @Nullable TraceContext trace;
    private final BiConsumer<Run, Event> followUp;
    private final List<Runnable> unsent = new ArrayList<>();

    /** @param followUp goes on with a run whose message came back, and takes over a hold of the settlement */
    Outbox(Parts parts, Settlement settlement, @Nullable TraceContext trace, BiConsumer<Run, Event> followUp) {
        this.parts = parts;
        this.broker = parts.ports().broker();
        this.observer = parts.ports().observer();
        this.settlement = settlement;
        this.trace = trace;
        this.followUp = followUp;
    }

    /** Where in its trace the run goes on. */
    @Nullable
    TraceContext trace() {
        return trace;
    }

    void send(Run run, String service) {
        Message message = parts.letters().run(run).inTrace(trace);
        unsent.add(() -> settlement.await(broker.publish(Queues.of(service), message), () -> {}, () -> {
            Event failed = unknown(service);
            parts.reporter().ended(run, null, failed, 0);
            followUp.accept(run, failed);
        }));
    }

    void sendAt(Run run, long due) {
        sendAt(parts.letters().run(run), due, () -> {});
    }

    /** The run goes back to the broker as it came, so it spends no attempt. On its return the deadline is checked. */
    void hold(Run run, HeldBack held) {
        long now = parts.now();
        long turn = held.takeTurn(now);
        long deadline = run.progress().deadline();
        sendAt(run, deadline > now ? Math.min(turn, deadline) : turn);
        parts.reporter().waiting(run, turn);
        log.debug("The step is held back with {} for {} ms", held.refusal().code(), turn - now);
    }

    void timer(Message timer, long due, boolean retry) {
        sendAt(timer, due, retry ? observer::stepRetried : () -> {});
    }

    void timer(Run parked, Timer timer, long due) {
        timer(Waits.message(parked, timer), due, false);
    }

    /** Waits until this instance has memory to spare for the first messages of that many lanes. */
    void awaitRoomForLanes(int lanes) {
        settlement.reserveLanes(lanes);
    }

    void retry(Run run, long due) {
        sendAt(parts.letters().run(run), due, observer::stepRetried);
        log.info("The step failed, and attempt {} follows in {} ms", run.attempt(), due - parts.now());
    }

    void complete(Run run, Message record) {
        end(Queues.COMPLETED, record, run.progress().origin().replyTo());
        log.debug("The run has completed");
    }

    void fail(Effect.Fail end, long at) {
        Run run = end.run();
        Stop stop = end.stop();
        end(
                Queues.FAILED,
                parts.letters().failed(run, stop, end.compensations(), at),
                run.progress().origin().replyTo());
        log.warn(
                "The run has failed with a {} error of status {}. Its record is on {}",
                stop.failure().type(),
                stop.failure().status(),
                Queues.FAILED);
    }

    void refuse(Message message, Ids ids, @Nullable Envelope envelope, Failure failure) {
        LogContext.set(ids.workflowId(), "");
        end(
                Queues.FAILED,
                parts.letters().refused(message, ids, envelope, failure),
                Queues.replyQueue(message.replyTo()));
        log.warn("A message was refused with {}. Its record is on {}", failure.code(), Queues.FAILED);
    }

    void discard() {
        unsent.clear();
    }

    void flush() {
        unsent.forEach(Runnable::run);
        unsent.clear();
    }

    private void sendAt(Message message, long due, Runnable onConfirmed) {
        unsent.add(() -> settlement.await(
                broker.publishAt(Instant.ofEpochMilli(due), message.inTrace(trace)), onConfirmed, null));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The copy is best effort: its submitter may be gone.
    private void end(String queue, Message untraced, @Nullable String replyTo) {
        Message record = untraced.inTrace(trace);
        Runnable onConfirmed = () -> {
            observer.runEnded(queue.equals(Queues.COMPLETED));
            if (replyTo != null) {
                broker.publish(replyTo, record);
            }
        };
        unsent.add(() -> settlement.await(broker.publish(queue, record), onConfirmed, null));
    }

    private Event unknown(String service) {
        return parts.failed(
                Code.UNKNOWN_SERVICE.failure("Service \"" + service + "\" is unknown: the broker has no queue \""
                        + Queues.of(service) + "\". Check the name, or start that service"));
    }
}
