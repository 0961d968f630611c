package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.engine.DeliveryProcessor.DeliveryContext;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.message.RunReader;
import io.servicewrapper.internal.message.TimerMessage;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.StepCursor;
import io.servicewrapper.internal.state.LaneStopStore;
import io.servicewrapper.internal.state.Ledger;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerHead;
import io.servicewrapper.internal.state.LegacyKeyStore;
import io.servicewrapper.internal.state.ParkedRunStore;
import io.servicewrapper.internal.state.SignalStore;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Wakes each parked run once. A run is parked before it looks for what ends its wait, and a signal, a cancellation, the grant of a key or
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

    /** Whoever has passed a key on may have died before the broker had the news. */
    private static final long KEY_LOOK_MILLIS = Duration.ofMinutes(5).toMillis();

    private final Clock clock;
    private final RunReader reader;
    private final Ledger ledger;
    private final LegacyKeyStore legacy;
    private final ParkedRunStore parkedRuns;
    private final SignalStore signals;
    private final LaneStopStore laneStops;
    private final CancellationCache cancellations;
    private final DelayedSignalTracker delayedSignals;
    private final KeyArbiter keys;

    ParkedRunWaker(
            Clock clock,
            RunReader reader,
            Ledger ledger,
            LegacyKeyStore legacy,
            ParkedRunStore parkedRuns,
            SignalStore signals,
            LaneStopStore laneStops,
            CancellationCache cancellations,
            DelayedSignalTracker delayedSignals,
            KeyArbiter keys) {
        this.keys = keys;
        this.clock = clock;
        this.reader = reader;
        this.ledger = ledger;
        this.legacy = legacy;
        this.parkedRuns = parkedRuns;
        this.signals = signals;
        this.laneStops = laneStops;
        this.cancellations = cancellations;
        this.delayedSignals = delayedSignals;
    }

    static @Nullable String signal(Run run) {
        return run.progress().cursor() instanceof StepCursor.Waiting waiting ? waiting.signal() : null;
    }

    /**
     * The entry to go on from, if the wait of a run that has just been parked is over already. Else its timer is set.
     *
     * @param marked what a service of 0.1.0 has ended the wait with
     */
    Optional<LedgerHead> wakeOnArrival(RunCopy copy, Run run, String spot, Optional<RunEvent> marked) {
        DeliveryContext context = copy.context();
        SuccessorPublisher successors = copy.successors();
        Optional<RunEvent> outcome = marked.or(() -> outcome(run, false));
        if (outcome.isEmpty()) {
            long due = Math.min(ParkedRunStore.dueAt(spot), nextLook(run));
            successors.timer(
                    message(run, new TimerMessage(spot, TimerMessage.Kind.DUE)),
                    due,
                    run.progress().cursor() instanceof StepCursor.Attempt);
            return Optional.empty();
        }
        Optional<LedgerHead> head =
                claim(run, LegacyKeyStore.Waker.ARRIVAL, outcome.get(), copy, context.repeated() || marked.isPresent());
        if (head.isPresent()) {
            vacateAfterwards(context, run, spot);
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
    void wake(
            DeliveryContext context,
            String workflowId,
            String spot,
            LegacyKeyStore.Waker waker,
            Consumer<Run> whileWaiting) {
        parked(workflowId, spot)
                .ifPresent(parked -> wake(context, parked, waker, context.repeated(), run -> {
                    whileWaiting.accept(run);
                    return outcome(run, false);
                }));
    }

    void fire(DeliveryContext context, String workflowId, TimerMessage timer, SuccessorPublisher timers) {
        Parked parked = parked(workflowId, timer.spot()).orElse(null);
        if (parked == null) {
            return;
        }
        long due = ParkedRunStore.dueAt(timer.spot());
        // After an outage, a signal that was sent in time may still be in the broker.
        boolean grace = signal(parked.run()) != null && (context.repeated() || delayedSignals.mayCome(workflowId));
        boolean timeIsUp = timer.kind() != TimerMessage.Kind.CHECK && clock.millis() >= due && !grace;
        boolean inherits = context.repeated() || timer.kind() == TimerMessage.Kind.SECOND_LOOK;
        Result result = wake(context, parked, LegacyKeyStore.Waker.TIMER, inherits, run -> outcome(run, timeIsUp));
        if (timer.kind() == TimerMessage.Kind.CHECK) {
            return;
        }
        if (result == Result.WAITS) {
            long next = clock.millis() < due
                    ? Math.min(due, nextLook(parked.run()))
                    : clock.millis() + DelayedSignalTracker.GRACE_MILLIS;
            timers.timer(parked.run(), timer, next);
        } else if (result == Result.WOKEN_BY_ANOTHER) {
            lookAgainLater(parked.run(), timer.spot(), timers);
        }
    }

    private long nextLook(Run run) {
        return clock.millis() + (KeyArbiter.awaited(run) == null ? LONGEST_TIMER_MILLIS : KEY_LOOK_MILLIS);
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
        return parkedRuns
                .message(workflowId, spot)
                .map(body -> new Parked(
                        spot,
                        reader.read(MessageEnvelope.of(body), null, clock.millis()),
                        TraceContext.read(header -> body.path(header).stringValue(null))));
    }

    /** @param inherits whether the waker that has won may be this very delivery before a crash, or has died some other way */
    private Result wake(
            DeliveryContext context,
            Parked parked,
            LegacyKeyStore.Waker waker,
            boolean inherits,
            Function<Run, Optional<RunEvent>> outcome) {
        Optional<LedgerHead> beyond = ledger.beyond(parked.run());
        Optional<LedgerHead> head;
        if (beyond.isPresent() && !isSameWait(beyond.get(), parked.run())) {
            head = beyond.filter(later -> inherits);
        } else {
            Run run = beyond.map(LedgerHead::run).orElse(parked.run());
            Optional<RunEvent> marked = inherits ? legacy.woken(run) : Optional.empty();
            Optional<RunEvent> event = marked.or(() -> outcome.apply(run));
            if (event.isEmpty()) {
                return Result.WAITS;
            }
            head = claim(run, waker, event.get(), RunCopy.fromLedger(context), inherits);
        }
        if (head.isEmpty()) {
            return Result.WOKEN_BY_ANOTHER;
        }
        vacateAfterwards(context, parked.run(), parked.spot());
        context.resume(head.get(), parked.trace());
        return Result.WOKEN;
    }

    /** A service of 0.1.0 may have parked a copy that did not know of its own entry. */
    private static boolean isSameWait(LedgerHead head, Run parked) {
        return head.decision() instanceof LedgerDecision.Park
                && head.run().messageId().equals(parked.messageId());
    }

    private Optional<RunEvent> outcome(Run run, boolean timeIsUp) {
        if (run.cancelledBy(cancellations.at(run))) {
            return Optional.of(new RunEvent.Cancelled());
        }
        Optional<RunEvent> stopped =
                run.progress().cursor() instanceof StepCursor.Waiting ? laneStops.find(run, true) : Optional.empty();
        if (stopped.isPresent()) {
            return stopped;
        }
        StepCursor.KeyWait key = KeyArbiter.awaited(run);
        if (key != null) {
            return keys.outcome(run, key, timeIsUp);
        }
        String signal = signal(run);
        if (signal != null) {
            return signals.take(run, signal, timeIsUp);
        }
        return timeIsUp ? Optional.of(new RunEvent.Elapsed()) : Optional.empty();
    }

    /** The first to settle how the wait has ended goes on. One that loses stops, so that there is one record. */
    private Optional<LedgerHead> claim(
            Run run, LegacyKeyStore.Waker waker, RunEvent proposed, RunCopy copy, boolean inherits) {
        boolean first = legacy.markWoken(run, waker, proposed);
        if (!first && !inherits) {
            return Optional.empty();
        }
        RunEvent event = first ? proposed : legacy.woken(run).orElse(proposed);
        LedgerHead head = copy.append(run.woken(event, clock.millis()), new LedgerDecision.Proceed());
        // Those who have lost the mark have stopped, so its winner must not.
        return head.won() || inherits || legacy.enabled() ? Optional.of(head) : Optional.empty();
    }

    private void vacateAfterwards(DeliveryContext context, Run run, String spot) {
        context.ackTracker().afterwards(() -> parkedRuns.vacate(run.ids().workflowId(), spot));
    }

    private void lookAgainLater(Run run, String spot, SuccessorPublisher successors) {
        successors.timer(
                run, new TimerMessage(spot, TimerMessage.Kind.SECOND_LOOK), clock.millis() + SECOND_LOOK_MILLIS);
    }
}
