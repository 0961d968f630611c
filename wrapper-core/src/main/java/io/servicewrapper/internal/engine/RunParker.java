package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.run.Event;
import io.servicewrapper.internal.run.LaneEnd;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.state.Decision;
import io.servicewrapper.internal.trace.TraceContext;
import io.servicewrapper.internal.wire.RunWriter;
import io.servicewrapper.internal.wire.Timer;
import io.servicewrapper.spi.StorageException;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.node.ObjectNode;

/** Begins the waits of one copy of a run. All but the shortest are left to the store, where {@link Waits} can end them. */
final class RunParker {
    private static final Logger log = LoggerFactory.getLogger(RunParker.class);

    /** A cancellation need not look for a run that is back by then. */
    private static final long SHORT_MILLIS = 1500;

    /** The longest for which a run that needs no store otherwise stays in the broker. */
    private static final long LONGEST_IN_BROKER_MILLIS = 60_000;

    private final Parts parts;
    private final RunCopy copy;
    private final Outbox outbox;
    private final Waits waits;

    RunParker(Parts parts, RunCopy copy, Outbox outbox, Waits waits) {
        this.parts = parts;
        this.copy = copy;
        this.outbox = outbox;
        this.waits = waits;
    }

    /** Begins the wait of a step that waits for a time or for a signal. */
    Next begin(Run run, long due) {
        long left = due - parts.now();
        // Whoever ends a run from outside must know of every wait, since a wait moves the deadline.
        if (Waits.signal(run) != null || left > LONGEST_IN_BROKER_MILLIS || run.mayOwe()) {
            return new Next.Follow(copy.append(run, new Decision.Park(due)));
        }
        return ifStoreIsUp(() -> left > SHORT_MILLIS
                        ? Optional.of(new Next.Follow(copy.append(run, new Decision.Park(due))))
                        : parts.laneStops().find(run, true).map(stopped -> new Next.Advance(run, stopped)))
                .orElseGet(() -> {
                    outbox.sendAt(run, due);
                    return Next.DONE;
                });
    }

    /** A long delay before a retry is a wait like any other, but it must not depend on the store. */
    Next retry(Run run, long due) {
        boolean parks = !run.undoing() && due - parts.now() > (run.mayOwe() ? SHORT_MILLIS : LONGEST_IN_BROKER_MILLIS);
        return ifStoreIsUp(() -> parks
                        ? Optional.of(new Next.Follow(copy.append(run, new Decision.Park(due))))
                        : Optional.empty())
                .orElseGet(() -> {
                    outbox.retry(run, due);
                    return Next.DONE;
                });
    }

    /** Stores a run whose ledger says that it is parked, and sets its timer unless its wait is over already. */
    Next park(Run run, long due) {
        // A service of 0.1.0 may have woken another copy, and this one then goes the same way.
        Optional<Event> marked = parts.legacy().woken(run);
        ObjectNode message = RunWriter.message(run);
        TraceContext trace = outbox.trace();
        if (trace != null) {
            trace.headers().forEach(message::put);
        }
        String spot = parts.parking().park(run, Waits.signal(run), due, message);
        parts.cancelled().read(run.ids().workflowId());
        return waits.wakeOnArrival(run, spot, marked, copy, outbox)
                .<Next>map(Next.Follow::new)
                .orElse(Next.DONE);
    }

    /** If the lane has failed so that others are to stop, marks that, and has each that is parked look at the mark. */
    void stopOtherLanes(Run run, LaneEnd end) {
        LaneEnd.Halted halted = end.halted();
        if (halted != null && parts.laneStops().mark(run, halted.stop())) {
            for (String spot : parts.parking().spots(run.ids().workflowId(), null)) {
                outbox.timer(run, new Timer(spot, Timer.Kind.CHECK), parts.now());
            }
        }
    }

    private static Optional<Next> ifStoreIsUp(Supplier<Optional<Next>> work) {
        try {
            return work.get();
        } catch (StorageException e) {
            log.debug("The run stays in the broker until it is due: {}", e.getMessage());
            return Optional.empty();
        }
    }
}
