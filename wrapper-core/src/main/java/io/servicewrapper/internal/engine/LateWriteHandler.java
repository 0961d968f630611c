package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.message.RunCheckMessage;
import io.servicewrapper.internal.run.InDoubtWrite;
import io.servicewrapper.internal.run.OwedCompensation;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEffect;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.RunProgress;
import io.servicewrapper.internal.run.RunReplayer;
import io.servicewrapper.internal.run.StepCursor;
import io.servicewrapper.internal.run.WriteFacts;
import io.servicewrapper.internal.run.WriteInspector;
import io.servicewrapper.internal.state.LateCompensationStore;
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
final class LateWriteHandler {
    private static final Logger log = LoggerFactory.getLogger(LateWriteHandler.class);

    /** A run that is about to fail sees the write by itself, and then needs no second record. */
    private static final long REVIEW_AFTER_MILLIS = 1000;

    private final EnginePorts ports;
    private final WriteInspector writes;
    private final RunReplayer replayer;
    private final LateCompensationStore undos;

    LateWriteHandler(EnginePorts ports, WriteInspector writes, RunReplayer replayer) {
        this.ports = ports;
        this.writes = writes;
        this.replayer = replayer;
        this.undos = new LateCompensationStore(ports.state());
    }

    void report(Run run, RunEvent.Succeeded success, SuccessorPublisher successors) {
        if (store(run, success)) {
            successors.timer(
                    RunCheckMessage.ofLateWrite(run).toMessage(run.ids()),
                    ports.clock().millis() + REVIEW_AFTER_MILLIS,
                    false);
        }
    }

    /** For a handler that has outlived its delivery. If this fails, the write stays listed as in doubt. */
    void reportAlone(Run run, RunEvent.Succeeded success) {
        try {
            if (store(run, success)) {
                var unused = ports.broker()
                        .publishAt(
                                ports.clock().instant().plusMillis(REVIEW_AFTER_MILLIS),
                                RunCheckMessage.ofLateWrite(run).toMessage(run.ids()));
            }
        } catch (StorageException | FailureException e) {
            log.warn("The compensation of that write could not be stored, so the write stays in doubt");
        }
    }

    /** The first effect of undoing the writes that have succeeded late, if a run that has failed has any. */
    Optional<RunEffect> reopen(RunEffect.Fail end) {
        RunProgress progress = end.run().progress();
        int life = progress.origin().life() - (progress.cursor() instanceof StepCursor.Undone ? 1 : 0);
        Map<InDoubtWrite, OwedCompensation> late = new LinkedHashMap<>();
        for (InDoubtWrite doubt : writes.inDoubt(end.run())) {
            if (!doubt.owed() && doubt.life() == life && end.run().mayCompensate()) {
                undos.find(end.run(), doubt).ifPresent(undo -> late.put(doubt, undo));
            }
        }
        return late.isEmpty()
                ? Optional.empty()
                : Optional.of(replayer.reopen(end, late, ports.clock().millis()));
    }

    private boolean store(Run run, RunEvent.Succeeded success) {
        String key = requireNonNullElse(WriteFacts.orPlain(success.write()).inheritedKey(), run.idempotencyKey());
        log.warn("The write with the idempotency key {} has succeeded after the run had given up on that attempt", key);
        ports.observer().writeSucceededLate();
        Optional<OwedCompensation> undo = run.undoing()
                ? Optional.empty()
                : writes.undo(run, key, success.output(), ports.clock().millis());
        undo.ifPresent(each -> undos.store(run, key, each));
        return undo.isPresent();
    }
}
