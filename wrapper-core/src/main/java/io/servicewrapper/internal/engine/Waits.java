package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.broker.Delivery;
import io.servicewrapper.internal.ledger.LedgerHead;
import io.servicewrapper.internal.run.Cursor;
import io.servicewrapper.internal.run.Event;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.state.Decision;
import io.servicewrapper.internal.state.LegacyKeys;
import io.servicewrapper.internal.state.Parking;
import io.servicewrapper.internal.trace.TraceContext;
import io.servicewrapper.internal.wire.Envelope;
import io.servicewrapper.internal.wire.Notice;
import io.servicewrapper.internal.wire.RunWriter;
import io.servicewrapper.internal.wire.Timer;
import io.servicewrapper.spi.StorageException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Parks runs, and wakes each once. A run is parked before it looks for its signal or its cancellation, and those are
 * stored before they look for the run, so at least one side sees the other. Then the ledger decides who goes on.
 *
 * <p>A run leaves its spot only once the broker has confirmed its successors. So if the waker that won has died, the run's
 * timer finds it still there, and goes on in the waker's place.
 */
final class Waits {
    /** The ledger's last entry, from which a waker goes on, and the trace that the run was parked in. */
    record Woken(LedgerHead head, @Nullable TraceContext trace) {}

    private static final Logger log = LoggerFactory.getLogger(Waits.class);
    private static final long LONGEST_IN_BROKER_MILLIS = 60_000;
    private static final long SECOND_LOOK_MILLIS = 60_000;

    private final Parts parts;
    private final Parking parking;
    private final Delivery delivery;
    private final Settlement settlement;

    Waits(Parts parts, Delivery delivery, Settlement settlement) {
        this.parts = parts;
        this.parking = parts.parking();
        this.delivery = delivery;
        this.settlement = settlement;
    }

    /** Begins the wait of a step that waits for a time or for a signal. */
    Next begin(Run run, long due, RunCopy copy, Outbox outbox) {
        if (parks(run, due)) {
            return new Next.Follow(copy.append(run, new Decision.Park(due)));
        }
        outbox.sendAt(run, due);
        return Next.DONE;
    }

    /** A long delay before a retry is a wait like any other, but it must not depend on the store. */
    Next retry(Run run, long due, RunCopy copy, Outbox outbox) {
        try {
            if (parks(run, due)) {
                return new Next.Follow(copy.append(run, new Decision.Park(due)));
            }
        } catch (StorageException e) {
            log.debug("The run stays in the broker until its retry: {}", e.getMessage());
        }
        outbox.retry(run, due);
        return Next.DONE;
    }

    /** Stores a run whose ledger says that it is parked, and sets its timer unless its wait is over already. */
    Next park(Run run, long due, RunCopy copy, Outbox outbox) {
        // A service of 0.1.0 may have woken another copy, and this one then goes the same way.
        Optional<Event> marked = parts.legacy().woken(run);
        ObjectNode message = RunWriter.message(run);
        TraceContext trace = outbox.trace();
        if (trace != null) {
            trace.headers().forEach(message::put);
        }
        String spot = parking.park(run, signal(run), due, message);
        parts.cancelled().read(run.ids().workflowId());
        Optional<Event> outcome = marked.or(() -> outcome(run, false));
        if (outcome.isEmpty()) {
            outbox.timer(
                    Timer.of(run, spot, Timer.Kind.DUE), due, run.progress().cursor() instanceof Cursor.Attempt);
            return Next.DONE;
        }
        Optional<LedgerHead> head = claim(
                run,
                new LegacyKeys.Waking(LegacyKeys.Waker.ARRIVAL, outcome.get()),
                copy,
                delivery.repeated() || marked.isPresent());
        afterClaim(run, spot, head.isPresent(), true, outbox);
        return head.<Next>map(Next.Follow::new).orElse(Next.DONE);
    }

    /**
     * Stores a signal. One that equals an earlier one is a copy, unless a step is waiting for it right now. A redelivery
     * with no message id cannot be told from the earlier one, so it is always a copy.
     */
    void store(Notice.Signal signal) {
        String id = signal.workflowId();
        String messageId = delivery.message().id();
        if (parts.signals().add(id, signal.name(), signal.payload(), messageId)
                || (messageId == null && delivery.repeated())) {
            return;
        }
        for (String spot : parking.spots(id, signal.name())) {
            Optional<Run> waiting = parking.message(id, spot).map(this::read);
            if (waiting.isPresent()
                    && parts.signals().addFor(waiting.get(), signal.name(), signal.payload(), messageId)) {
                return;
            }
        }
    }

    /**
     * The run at this spot, if its wait is over and it falls to this delivery to go on with it.
     *
     * @param secondLook whether it is a timer that has found the run woken before
     */
    Optional<Woken> wake(String workflowId, String spot, LegacyKeys.Waker waker, boolean secondLook, Outbox outbox) {
        JsonNode body = parking.message(workflowId, spot).orElse(null);
        if (body == null) {
            return Optional.empty();
        }
        // The waker that has won may be this very delivery before a crash, or may have died some other way.
        boolean inherits = delivery.repeated() || secondLook;
        Run parked = read(body);
        Optional<LedgerHead> beyond = parts.ledger().beyond(parked);
        Optional<LedgerHead> head;
        if (beyond.isPresent() && !isSameWait(beyond.get(), parked)) {
            head = beyond.filter(later -> inherits);
        } else {
            Run run = beyond.map(LedgerHead::run).orElse(parked);
            Optional<Event> marked = inherits ? parts.legacy().woken(run) : Optional.empty();
            head = marked.or(() -> outcome(run, waker == LegacyKeys.Waker.TIMER))
                    .flatMap(event -> claim(run, new LegacyKeys.Waking(waker, event), new RunCopy(parts), inherits));
        }
        afterClaim(parked, spot, head.isPresent(), waker == LegacyKeys.Waker.TIMER, outbox);
        return head.map(each ->
                new Woken(each, TraceContext.read(header -> body.path(header).stringValue(null))));
    }

    /** Whether the wait is left to the store, where a signal or a cancellation can end it. */
    private boolean parks(Run run, long due) {
        return signal(run) != null || (due - parts.now() > LONGEST_IN_BROKER_MILLIS && !run.undoing());
    }

    private Run read(JsonNode parked) {
        return parts.reader().read(Envelope.of(parked), null, parts.now());
    }

    /** A service of 0.1.0 may have parked a copy that did not know of its own entry. */
    private static boolean isSameWait(LedgerHead head, Run parked) {
        return head.decision() instanceof Decision.Park
                && head.run().messageId().equals(parked.messageId());
    }

    private Optional<Event> outcome(Run run, boolean timeIsUp) {
        if (run.cancelledBy(parts.cancelled().at(run.ids().workflowId()))) {
            return Optional.of(new Event.Cancelled());
        }
        String signal = signal(run);
        if (signal != null) {
            return parts.signals().take(run, signal, timeIsUp);
        }
        return timeIsUp ? Optional.of(new Event.Elapsed()) : Optional.empty();
    }

    /** The first to settle how the wait has ended goes on. One that loses stops, so that there is one record. */
    private Optional<LedgerHead> claim(Run run, LegacyKeys.Waking waking, RunCopy copy, boolean inherits) {
        boolean first = parts.legacy().markWoken(run, waking);
        if (!first && !inherits) {
            return Optional.empty();
        }
        Event event = first ? waking.event() : parts.legacy().woken(run).orElse(waking.event());
        LedgerHead head = copy.append(run.awaiting(event), new Decision.Proceed());
        // Those who have lost the mark have stopped, so its winner must not.
        return head.won() || inherits || parts.legacy().enabled() ? Optional.of(head) : Optional.empty();
    }

    private void afterClaim(Run run, String spot, boolean goesOn, boolean holdsTimer, Outbox outbox) {
        if (goesOn) {
            settlement.afterwards(() -> parking.vacate(run.ids().workflowId(), spot));
        } else if (holdsTimer) {
            outbox.timer(Timer.of(run, spot, Timer.Kind.SECOND_LOOK), parts.now() + SECOND_LOOK_MILLIS, false);
        }
    }

    private static @Nullable String signal(Run run) {
        return run.progress().cursor() instanceof Cursor.Waiting waiting ? waiting.signal() : null;
    }
}
