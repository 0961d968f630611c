package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.message.TimerMessage;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.StepCursor;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerHead;
import io.servicewrapper.internal.state.LegacyKeyStore;
import io.servicewrapper.internal.state.ParkedRunStore;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Wakes each parked run once. A run is parked before it looks for what ends its wait, and a signal, a cancellation or
 * another lane's failure is stored before it looks for the run. So at least one side sees the other, and then the ledger
 * decides who goes on.
 *
 * <p>A run leaves its spot only once the broker has confirmed its successors. So if the waker that won has died, the run's
 * timer finds it still there, and goes on in the waker's place.
 */
final class ParkedRunWaker {
    private static final long SECOND_LOOK_MILLIS = 60_000;

    /** A timer cannot be taken back, so one for a wait that has ended early goes when it next looks. */
    private static final long LONGEST_TIMER_MILLIS = Duration.ofDays(1).toMillis();

    private final EngineParts parts;
    private final Delivery delivery;
    private final AckTracker ackTracker;
    private final BiConsumer<LedgerHead, @Nullable TraceContext> resume;

    /** @param resume goes on from the ledger's last entry, in the trace that the run was parked in */
    ParkedRunWaker(
            EngineParts parts,
            Delivery delivery,
            AckTracker ackTracker,
            BiConsumer<LedgerHead, @Nullable TraceContext> resume) {
        this.parts = parts;
        this.delivery = delivery;
        this.ackTracker = ackTracker;
        this.resume = resume;
    }

    static @Nullable String signal(Run run) {
        return run.progress().cursor() instanceof StepCursor.Waiting waiting ? waiting.signal() : null;
    }

    /**
     * The entry to go on from, if the wait of a run that has just been parked is over already. Else its timer is set.
     *
     * @param marked what a service of 0.1.0 has ended the wait with
     */
    Optional<LedgerHead> wakeOnArrival(
            Run run, String spot, Optional<RunEvent> marked, RunCopy copy, SuccessorPublisher successors) {
        Optional<RunEvent> outcome = marked.or(() -> outcome(run, false));
        if (outcome.isEmpty()) {
            long due = Math.min(ParkedRunStore.dueAt(spot), parts.now() + LONGEST_TIMER_MILLIS);
            successors.timer(
                    message(run, new TimerMessage(spot, TimerMessage.Kind.DUE)),
                    due,
                    run.progress().cursor() instanceof StepCursor.Attempt);
            return Optional.empty();
        }
        Optional<LedgerHead> head = claim(
                run, LegacyKeyStore.Waker.ARRIVAL, outcome.get(), copy, delivery.repeated() || marked.isPresent());
        if (head.isPresent()) {
            vacateAfterwards(run, spot);
        } else {
            lookAgainLater(run, spot, successors);
        }
        return head;
    }

    /**
     * Wakes the run at this spot if its wait is over, for a signal or a cancellation that is stored.
     *
     * @param whileWaiting gets the run first, if nobody has woken it
     */
    void wake(String workflowId, String spot, LegacyKeyStore.Waker waker, Consumer<Run> whileWaiting) {
        parked(workflowId, spot)
                .ifPresent(parked -> wake(parked, waker, delivery.repeated(), run -> {
                    whileWaiting.accept(run);
                    return outcome(run, false);
                }));
    }

    void fire(String workflowId, TimerMessage timer, SuccessorPublisher timers) {
        Parked parked = parked(workflowId, timer.spot()).orElse(null);
        if (parked == null) {
            return;
        }
        long due = ParkedRunStore.dueAt(timer.spot());
        // After an outage, a signal that was sent in time may still be in the broker.
        boolean grace = signal(parked.run()) != null
                && (delivery.repeated() || parts.delayedSignals().mayCome(workflowId));
        boolean timeIsUp = timer.kind() != TimerMessage.Kind.CHECK && parts.now() >= due && !grace;
        boolean inherits = delivery.repeated() || timer.kind() == TimerMessage.Kind.SECOND_LOOK;
        Result result = wake(parked, LegacyKeyStore.Waker.TIMER, inherits, run -> outcome(run, timeIsUp));
        if (timer.kind() == TimerMessage.Kind.CHECK) {
            return;
        }
        if (result == Result.WAITS) {
            long next = parts.now() < due
                    ? Math.min(due, parts.now() + LONGEST_TIMER_MILLIS)
                    : parts.now() + DelayedSignalTracker.GRACE_MILLIS;
            timers.timer(parked.run(), timer, next);
        } else if (result == Result.WOKEN_BY_ANOTHER) {
            lookAgainLater(parked.run(), timer.spot(), timers);
        }
    }

    static BrokerMessage message(Run run, TimerMessage timer) {
        return timer.toMessage(run.ids(), run.cookbook().id(run.top()));
    }

    private record Parked(String spot, Run run, @Nullable TraceContext trace) {}

    private enum Result {
        WAITS,
        WOKEN,
        WOKEN_BY_ANOTHER
    }

    private Optional<Parked> parked(String workflowId, String spot) {
        return parts.parkedRuns()
                .message(workflowId, spot)
                .map(body -> new Parked(
                        spot,
                        parts.reader().read(MessageEnvelope.of(body), null, parts.now()),
                        TraceContext.read(header -> body.path(header).stringValue(null))));
    }

    /** @param inherits whether the waker that has won may be this very delivery before a crash, or has died some other way */
    private Result wake(
            Parked parked, LegacyKeyStore.Waker waker, boolean inherits, Function<Run, Optional<RunEvent>> outcome) {
        Optional<LedgerHead> beyond = parts.ledger().beyond(parked.run());
        Optional<LedgerHead> head;
        if (beyond.isPresent() && !isSameWait(beyond.get(), parked.run())) {
            head = beyond.filter(later -> inherits);
        } else {
            Run run = beyond.map(LedgerHead::run).orElse(parked.run());
            Optional<RunEvent> marked = inherits ? parts.legacy().woken(run) : Optional.empty();
            Optional<RunEvent> event = marked.or(() -> outcome.apply(run));
            if (event.isEmpty()) {
                return Result.WAITS;
            }
            head = claim(run, waker, event.get(), RunCopy.fromLedger(parts), inherits);
        }
        if (head.isEmpty()) {
            return Result.WOKEN_BY_ANOTHER;
        }
        vacateAfterwards(parked.run(), parked.spot());
        resume.accept(head.get(), parked.trace());
        return Result.WOKEN;
    }

    /** A service of 0.1.0 may have parked a copy that did not know of its own entry. */
    private static boolean isSameWait(LedgerHead head, Run parked) {
        return head.decision() instanceof LedgerDecision.Park
                && head.run().messageId().equals(parked.messageId());
    }

    private Optional<RunEvent> outcome(Run run, boolean timeIsUp) {
        if (run.cancelledBy(parts.cancellationCache().at(run))) {
            return Optional.of(new RunEvent.Cancelled());
        }
        Optional<RunEvent> stopped = run.progress().cursor() instanceof StepCursor.Waiting
                ? parts.laneStops().find(run, true)
                : Optional.empty();
        if (stopped.isPresent()) {
            return stopped;
        }
        String signal = signal(run);
        if (signal != null) {
            return parts.signals().take(run, signal, timeIsUp);
        }
        return timeIsUp ? Optional.of(new RunEvent.Elapsed()) : Optional.empty();
    }

    /** The first to settle how the wait has ended goes on. One that loses stops, so that there is one record. */
    private Optional<LedgerHead> claim(
            Run run, LegacyKeyStore.Waker waker, RunEvent proposed, RunCopy copy, boolean inherits) {
        boolean first = parts.legacy().markWoken(run, waker, proposed);
        if (!first && !inherits) {
            return Optional.empty();
        }
        RunEvent event = first ? proposed : parts.legacy().woken(run).orElse(proposed);
        LedgerHead head = copy.append(run.woken(event, parts.now()), new LedgerDecision.Proceed());
        // Those who have lost the mark have stopped, so its winner must not.
        return head.won() || inherits || parts.legacy().enabled() ? Optional.of(head) : Optional.empty();
    }

    private void vacateAfterwards(Run run, String spot) {
        ackTracker.afterwards(() -> parts.parkedRuns().vacate(run.ids().workflowId(), spot));
    }

    private void lookAgainLater(Run run, String spot, SuccessorPublisher successors) {
        successors.timer(run, new TimerMessage(spot, TimerMessage.Kind.SECOND_LOOK), parts.now() + SECOND_LOOK_MILLIS);
    }
}
