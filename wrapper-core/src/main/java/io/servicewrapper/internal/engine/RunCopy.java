package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.failure.Code;
import io.servicewrapper.internal.ledger.Ledger;
import io.servicewrapper.internal.ledger.LedgerHead;
import io.servicewrapper.internal.run.Event;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.state.Decision;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The copy of a run that one thread works on: how it has come, its id in the ledger, and where it waits for the store. */
final class RunCopy {
    private final Parts parts;
    private final String id = Ledger.newId();
    private final @Nullable String earlierId;
    private final Event.@Nullable Failed poison;
    private boolean redelivered;
    private boolean triedPut;
    private @Nullable Run checkpoint;

    /** A copy that does not exist until it has read the ledger. If the store is down, its delivery comes again. */
    RunCopy(Parts parts) {
        this.parts = parts;
        this.earlierId = null;
        this.poison = null;
    }

    RunCopy(Parts parts, Run run, Event event) {
        this.parts = parts;
        this.earlierId = run.ledger().by();
        this.poison = event instanceof Event.Failed failed && failed.failure().is(Code.POISON_MESSAGE) ? failed : null;
        this.redelivered = event instanceof Event.Redelivered;
        this.checkpoint = run.awaiting(event instanceof Event.Arrived ? null : event);
    }

    String id() {
        return id;
    }

    /** Whether the id is this copy's, here or before it last waited for the store. */
    boolean owns(String by) {
        return by.equals(id) || by.equals(earlierId);
    }

    /** The failure to end with, if this message has ended its consumers too often. */
    Event.@Nullable Failed poison() {
        return poison;
    }

    /** Whether whoever held this message before has probably died, in the middle of the first task that it leads to. */
    boolean isRedelivered() {
        return redelivered;
    }

    /** The run as it is to be sent before its task is taken, so that what a redelivery implies is not forgotten. */
    Run beforeItsTask(Run run) {
        return run.awaiting(redelivered ? new Event.Redelivered() : null);
    }

    /** The task has been taken, with this outcome. From here on the run waits with it, and not where it came from. */
    void taken(Run run, Event outcome) {
        redelivered = false;
        checkpoint = run.awaiting(outcome);
    }

    LedgerHead append(Run run, Decision decision) {
        return append(run, decision, parts.now());
    }

    LedgerHead append(Run run, Decision decision, long now) {
        triedPut = true;
        return parts.ledger().append(run, decision, id, now);
    }

    /**
     * Where to go on once the store is back. It carries the id of the last put, whose reply may have been lost. The
     * outcome of a write keeps the id under which the write was begun.
     */
    Optional<Run> checkpoint() {
        return Optional.ofNullable(checkpoint)
                .map(run -> triedPut
                                && !WriteExecutor.hasOutcome(run, run.progress().pending())
                        ? run.at(run.ledger().withId(id))
                        : run);
    }
}
