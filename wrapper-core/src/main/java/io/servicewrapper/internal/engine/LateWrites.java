package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.run.Cursor;
import io.servicewrapper.internal.run.Doubt;
import io.servicewrapper.internal.run.Effect;
import io.servicewrapper.internal.run.Event;
import io.servicewrapper.internal.run.Progress;
import io.servicewrapper.internal.run.Replayer;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.Undo;
import io.servicewrapper.internal.run.WriteFacts;
import io.servicewrapper.internal.run.WriteInspector;
import io.servicewrapper.internal.state.LateUndos;
import io.servicewrapper.internal.wire.Review;
import io.servicewrapper.spi.StorageException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deals with a write that succeeds after its failure has been recorded. Its compensation is stored before the run is
 * looked for, and a run that fails looks for such compensations after its end is stored. So one side sees the other.
 */
final class LateWrites {
    private static final Logger log = LoggerFactory.getLogger(LateWrites.class);

    /** A run that is about to fail sees the write by itself, and then needs no second record. */
    private static final long REVIEW_AFTER_MILLIS = 1000;

    private final Ports ports;
    private final WriteInspector writes;
    private final Replayer replayer;
    private final LateUndos undos;

    LateWrites(Ports ports, WriteInspector writes, Replayer replayer) {
        this.ports = ports;
        this.writes = writes;
        this.replayer = replayer;
        this.undos = new LateUndos(ports.state());
    }

    void report(Run run, Event.Succeeded success, Outbox outbox) {
        if (store(run, success)) {
            outbox.timer(
                    Review.ofLateWrite(run).toMessage(run.ids()), ports.clock().millis() + REVIEW_AFTER_MILLIS, false);
        }
    }

    /** For a handler that has outlived its delivery. If this fails, the write stays listed as in doubt. */
    void reportAlone(Run run, Event.Succeeded success) {
        try {
            if (store(run, success)) {
                var unused = ports.broker()
                        .publishAt(
                                ports.clock().instant().plusMillis(REVIEW_AFTER_MILLIS),
                                Review.ofLateWrite(run).toMessage(run.ids()));
            }
        } catch (StorageException | FailureException e) {
            log.warn("The compensation of that write could not be stored, so the write stays in doubt");
        }
    }

    /** The first effect of undoing the writes that have succeeded late, if a run that has failed has any. */
    Optional<Effect> reopen(Effect.Fail end) {
        Progress progress = end.run().progress();
        int life = progress.origin().life() - (progress.cursor() instanceof Cursor.Undone ? 1 : 0);
        Map<Doubt, Undo> late = new LinkedHashMap<>();
        for (Doubt doubt : writes.inDoubt(end.run())) {
            if (!doubt.owed() && doubt.life() == life && end.run().cookbook().mayCompensate()) {
                undos.find(end.run(), doubt).ifPresent(undo -> late.put(doubt, undo));
            }
        }
        return late.isEmpty()
                ? Optional.empty()
                : Optional.of(replayer.reopen(end, late, ports.clock().millis()));
    }

    private boolean store(Run run, Event.Succeeded success) {
        String key = requireNonNullElse(WriteFacts.orPlain(success.write()).inheritedKey(), run.idempotencyKey());
        log.warn("The write with the idempotency key {} has succeeded after the run had given up on that attempt", key);
        ports.observer().writeSucceededLate();
        Optional<Undo> undo = run.undoing()
                ? Optional.empty()
                : writes.undo(run, key, success.output(), ports.clock().millis());
        undo.ifPresent(each -> undos.store(run, key, each));
        return undo.isPresent();
    }
}
