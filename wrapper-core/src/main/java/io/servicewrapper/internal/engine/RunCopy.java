package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.state.Ledger;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerHead;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The copy of a run that one thread works on: how it has come, its id in the ledger, and where it waits for the store. */
final class RunCopy {
    /** The kind of message that has brought a copy. */
    enum Source {
        FIRST_MESSAGE,
        FAILED_RECORD,
        HOP
    }

    private final EngineParts parts;
    private final Ledger.Author author;
    private @Nullable String earlierId;
    private RunEvent.@Nullable Failed poison;
    private boolean redelivered;
    private boolean sentAsRedelivered;
    private boolean replays;
    private boolean resubmitted;
    private boolean inherits;
    private boolean hasWritten;
    private boolean triedPut;
    private @Nullable Run checkpoint;

    private RunCopy(EngineParts parts, boolean outside) {
        this.parts = parts;
        this.author = Ledger.Author.random(outside);
    }

    /** A copy that a message has brought. */
    static RunCopy delivered(EngineParts parts, Run run, RunEvent event, Source source) {
        RunCopy copy = new RunCopy(parts, false);
        copy.earlierId = run.ledger().by();
        copy.poison =
                event instanceof RunEvent.Failed failed && failed.failure().is(ErrorCode.POISON_MESSAGE)
                        ? failed
                        : null;
        copy.redelivered = event instanceof RunEvent.Redelivered;
        copy.sentAsRedelivered = run.progress().pending() instanceof RunEvent.Redelivered;
        copy.replays = source == Source.FAILED_RECORD;
        // A delivery that the broker repeats, poison or not, may be the only message of its run.
        copy.resubmitted = source == Source.FIRST_MESSAGE && !copy.redelivered && copy.poison == null;
        copy.checkpoint = run.awaiting(event instanceof RunEvent.Arrived ? null : event);
        return copy;
    }

    /** A copy that is made from the store. If the store is down, its delivery comes again. */
    static RunCopy fromLedger(EngineParts parts) {
        return new RunCopy(parts, false);
    }

    /** As {@link #fromLedger}, for one that is only there to end the run. See {@link ReviewMessage#inherits}. */
    static RunCopy fromOutside(EngineParts parts, boolean inherits) {
        RunCopy copy = new RunCopy(parts, true);
        copy.inherits = inherits;
        return copy;
    }

    String id() {
        return author.id();
    }

    /** Whether the id is this copy's, here or before it last waited for the store. */
    boolean owns(String by) {
        return by.equals(id()) || by.equals(earlierId);
    }

    boolean isOutside() {
        return author.outside();
    }

    /**
     * Whether the copy goes on from this entry. A message of the run does, unless someone has begun to end the run from
     * outside: first messages and replays still give the record. One from outside takes only what is overdue and not ending.
     */
    boolean follows(LedgerHead head) {
        if (head.won()) {
            return true;
        }
        if (!isOutside()) {
            if (resubmitted && isCancelledWhileOpen(head)) {
                return false;
            }
            return !head.overtaken() || head.newcomer() != null || replays;
        }
        LedgerDecision decision = head.decision();
        if (decision instanceof LedgerDecision.Arrive || (inherits && head.outside())) {
            return true;
        }
        boolean othersTurn = decision.ends()
                || decision instanceof LedgerDecision.Park
                || (decision instanceof LedgerDecision.HandOver handed
                        && (handed.served() || !parts.queues().mayStrand(handed.service())));
        return !othersTurn && !head.run().undoing() && OverdueRunEnder.isOverdue(parts, head.run());
    }

    /**
     * The run's own message will act on that cancellation. Or a peer or a service of 0.1.0 has completed the run before it
     * came, with no entry, and then nothing must be undone.
     */
    private boolean isCancelledWhileOpen(LedgerHead head) {
        return head.newcomer() != null
                && !head.decision().ends()
                && head.run().cancelledBy(parts.cancellationCache().at(head.run()));
    }

    /** Whether the run goes on with this copy. One from outside takes that over only by keeping others from it. */
    boolean carriesRun() {
        return !isOutside() || hasWritten || inherits;
    }

    /** The failure to end with, if this message has ended its consumers too often. */
    RunEvent.@Nullable Failed poison() {
        return poison;
    }

    /** Whether whoever held this message before has probably died, in the middle of a task of this service. */
    boolean isRedeliveredTo(String service) {
        return redelivered
                && (sentAsRedelivered || service.equals(parts.settings().service()));
    }

    /** The run as it is to be sent before a task of that service, so that what a redelivery implies is not forgotten. */
    Run beforeItsTask(Run run, String service) {
        return run.awaiting(isRedeliveredTo(service) ? new RunEvent.Redelivered() : null);
    }

    /** The task has been taken, with this outcome. From here on the run waits with it, and not where it came from. */
    void taken(Run run, RunEvent outcome) {
        redelivered = false;
        checkpoint = run.awaiting(outcome);
    }

    LedgerHead append(Run run, LedgerDecision decision) {
        return append(run, decision, parts.now());
    }

    LedgerHead append(Run run, LedgerDecision decision, long now) {
        triedPut = true;
        LedgerHead head = parts.ledger().append(run, decision, author, now);
        hasWritten |= head.won();
        return head;
    }

    /**
     * Where to go on once the store is back. It carries the id of the last put, whose reply may have been lost. The
     * outcome of a write keeps the id under which the write was begun.
     */
    Optional<Run> checkpoint() {
        return Optional.ofNullable(checkpoint)
                .map(run -> triedPut
                                && !WriteExecutor.hasOutcome(run, run.progress().pending())
                        ? run.at(run.ledger().withId(id()))
                        : run);
    }
}
