package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.message.RunWriter;
import io.servicewrapper.internal.message.TimerMessage;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.run.LaneEnd;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.StepCursor;
import io.servicewrapper.internal.state.LaneStopStore;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LegacyKeyStore;
import io.servicewrapper.internal.state.ParkedRunStore;
import io.servicewrapper.spi.StorageException;
import java.time.Clock;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.node.ObjectNode;

/** Begins the waits of runs. All but the shortest are left to the store, where {@link ParkedRunWaker} can end them. */
final class RunParker {
    private static final Logger log = LoggerFactory.getLogger(RunParker.class);

    /** A cancellation need not look for a run that is back by then. */
    private static final long SHORT_MILLIS = 1500;

    /** The longest for which a run that needs no store otherwise stays in the broker. */
    private static final long LONGEST_IN_BROKER_MILLIS = 60_000;

    private final Clock clock;
    private final ParkedRunStore parkedRuns;
    private final LegacyKeyStore legacy;
    private final LaneStopStore laneStops;
    private final CancellationCache cancellations;
    private final ParkedRunWaker waker;
    private final KeyArbiter keys;

    RunParker(
            Clock clock,
            ParkedRunStore parkedRuns,
            LegacyKeyStore legacy,
            LaneStopStore laneStops,
            CancellationCache cancellations,
            ParkedRunWaker waker,
            KeyArbiter keys) {
        this.keys = keys;
        this.clock = clock;
        this.parkedRuns = parkedRuns;
        this.legacy = legacy;
        this.laneStops = laneStops;
        this.cancellations = cancellations;
        this.waker = waker;
    }

    /** Begins the wait of a step that waits for a time, a signal or a key. */
    NextAction begin(RunCopy copy, Run run, long due) {
        long left = due - clock.millis();
        // Whoever ends a run from outside must know of every wait, since a wait moves the deadline.
        if (ParkedRunWaker.signal(run) != null
                || KeyArbiter.awaited(run) != null
                || left > LONGEST_IN_BROKER_MILLIS
                || run.mayOwe()) {
            return new NextAction.Follow(copy.append(run, new LedgerDecision.Park(due)));
        }
        return ifStoreIsUp(() -> left > SHORT_MILLIS
                        ? Optional.of(new NextAction.Follow(copy.append(run, new LedgerDecision.Park(due))))
                        : laneStops.find(run, true).map(stopped -> new NextAction.Advance(run, stopped)))
                .orElseGet(() -> {
                    copy.successors().sendAt(run, due);
                    return NextAction.DONE;
                });
    }

    /** A long delay before a retry is a wait like any other, but it must not depend on the store. */
    NextAction retry(RunCopy copy, Run run, long due) {
        boolean parks =
                !run.undoing() && due - clock.millis() > (run.mayOwe() ? SHORT_MILLIS : LONGEST_IN_BROKER_MILLIS);
        return ifStoreIsUp(() -> parks
                        ? Optional.of(new NextAction.Follow(copy.append(run, new LedgerDecision.Park(due))))
                        : Optional.empty())
                .orElseGet(() -> {
                    copy.successors().retry(run, due);
                    return NextAction.DONE;
                });
    }

    /** Stores a run whose ledger says that it is parked, and sets its timer unless its wait is over already. */
    NextAction park(RunCopy copy, Run run, long due, boolean justWritten) {
        if (keys.join(run, due)) {
            return acquired(copy, run, justWritten);
        }
        // A service of 0.1.0 may have woken another copy, and this one then goes the same way.
        Optional<RunEvent> marked = legacy.woken(run);
        ObjectNode message = RunWriter.message(run);
        TraceContext trace = copy.successors().trace();
        if (trace != null) {
            trace.headers().forEach(message::put);
        }
        String spot = parkedRuns.park(run, ParkedRunWaker.signal(run), due, message);
        cancellations.read(run.ids().workflowId());
        return waker.wakeOnArrival(copy, run, spot, marked)
                .<NextAction>map(NextAction.Follow::new)
                .orElse(NextAction.DONE);
    }

    /** A wait moves the deadline, and only a send sets a timer for the new one. A key that was free is no wait, and needs no send. */
    private NextAction acquired(RunCopy copy, Run run, boolean wasFree) {
        if (!wasFree) {
            copy.taskPolicy().close();
        }
        long woken = wasFree ? ((StepCursor.Waiting) run.progress().cursor()).since() : clock.millis();
        return new NextAction.Follow(
                copy.append(run.woken(new RunEvent.Acquired(), woken), new LedgerDecision.Proceed()));
    }

    /** If the lane has failed so that others are to stop, marks that, and has each that is parked look at the mark. */
    void stopOtherLanes(RunCopy copy, Run run, LaneEnd end) {
        LaneEnd.Halted halted = end.halted();
        if (halted != null && laneStops.mark(run, halted.stop())) {
            for (String spot : parkedRuns.spots(run.ids().workflowId(), null)) {
                copy.successors().timer(run, new TimerMessage(spot, TimerMessage.Kind.CHECK), clock.millis());
            }
        }
    }

    private static Optional<NextAction> ifStoreIsUp(Supplier<Optional<NextAction>> work) {
        try {
            return work.get();
        } catch (StorageException e) {
            log.debug("The run stays in the broker until it is due: {}", e.getMessage());
            return Optional.empty();
        }
    }
}
