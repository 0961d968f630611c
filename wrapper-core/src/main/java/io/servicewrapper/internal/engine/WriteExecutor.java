package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.operation.HeldBackException;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.run.OpenWrite;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.StandingWrite;
import io.servicewrapper.internal.run.WriteFacts;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerHead;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Calls a write between two entries of the ledger. The first lets one copy call it, and says when that attempt will be
 * over. The second settles its outcome for all copies.
 */
final class WriteExecutor {
    /** What an attempt gets beyond its timeout, for the puts around it and for clocks that differ. */
    private static final long LEASE_MARGIN_MILLIS = 2000;

    private static final long LOOK_AGAIN_MILLIS = 500;

    private final EngineParts parts;
    private final RunCopy copy;
    private final SuccessorPublisher successors;
    private final RunSender sender;
    private final LocalTaskPolicy reach;
    private final BiConsumer<Run, RunEvent> followUp;

    WriteExecutor(
            EngineParts parts,
            RunCopy copy,
            SuccessorPublisher successors,
            RunSender sender,
            LocalTaskPolicy reach,
            BiConsumer<Run, RunEvent> followUp) {
        this.parts = parts;
        this.copy = copy;
        this.successors = successors;
        this.sender = sender;
        this.reach = reach;
        this.followUp = followUp;
    }

    /** Whether the event is the outcome of a write, and is not in the ledger yet. */
    static boolean hasOutcome(Run run, @Nullable RunEvent event) {
        return event instanceof RunEvent.Succeeded success
                ? run.ledger().open() != null || success.unrecorded()
                : event instanceof RunEvent.Failed && run.ledger().open() != null;
    }

    /** @param others the calls of this write that other copies have made, and that have no outcome */
    NextAction begin(Run run, Step.Task task, Operation operation, OpenWrite others) {
        long timeout = parts.tasks().timeout(run, task, operation);
        OpenWrite.Lease lease = new OpenWrite.Lease(copy.id(), parts.now() + timeout + LEASE_MARGIN_MILLIS);
        LedgerHead head = copy.append(run, new LedgerDecision.Call(others.with(lease)));
        if (!head.won()) {
            reach.release();
            return new NextAction.Follow(head);
        }
        Run begun = head.run().at(head.run().ledger().withId(copy.id()));
        try {
            RunEvent outcome = outcome(begun, task, operation, timeout);
            Run called = parts.tasks().afterWrite(begun);
            copy.taken(called, outcome);
            return new NextAction.Advance(called, outcome);
        } catch (HeldBackException held) {
            return withdraw(begun, false, again -> successors.hold(copy.beforeItsTask(again, task.service()), held));
        }
    }

    /**
     * The last entry is a write that has begun and not ended. A copy waits until that attempt is over, and then calls the
     * write again. One that the broker has redelivered calls at once, since its first holder has probably died.
     */
    NextAction meet(Run run) {
        Step.Task task = parts.writes().task(run);
        boolean here = task.service().equals(parts.settings().service());
        RunEvent.Failed poison = copy.poison();
        if (here && poison != null) {
            return settle(run, poison);
        }
        OpenWrite others = others(run);
        if (copy.isOutside()) {
            return giveUp(run, task, others);
        }
        if (others.isUnderWay() && !copy.isRedeliveredTo(task.service())) {
            lookAgain(run);
            return NextAction.DONE;
        }
        Optional<Operation> operation = reach.admit(run, task);
        return operation.isEmpty() ? sender.send(run, task) : begin(run, task, operation.get(), others);
    }

    /** One who ends the run from outside awaits the attempt, and leaves the write in doubt if its service stays down. */
    private NextAction giveUp(Run run, Step.Task task, OpenWrite others) {
        if (others.isUnderWay() || !parts.queues().mayStrand(task.service())) {
            return NextAction.DONE;
        }
        // If the run is cancelled, the interpreter fails it for that instead.
        return settle(run, parts.failed(parts.interpreter().timedOut(run)));
    }

    /** Records the outcome of this copy's call, unless another copy's outcome is there first. */
    NextAction settle(Run run, RunEvent outcome) {
        return outcome instanceof RunEvent.Succeeded success
                ? settleSuccess(run, success)
                : settleFailure(run, (RunEvent.Failed) outcome);
    }

    private RunEvent outcome(Run run, Step.Task task, Operation operation, long timeout) {
        Optional<StandingWrite> standing =
                parts.writes().candidates(run).flatMap(all -> parts.standing().claim(run, all));
        JsonNode kept = standing.map(StandingWrite::output).orElse(null);
        if (kept != null) {
            return known(run, task, kept, WriteFacts.REUSED);
        }
        WriteFacts facts = new WriteFacts(standing.map(StandingWrite::key).orElse(null), false, null, null);
        Optional<JsonNode> recorded =
                TaskExecutor.mutates(task, operation) ? parts.legacy().result(run) : Optional.empty();
        if (recorded.isPresent()) {
            return known(run, task, recorded.get(), facts);
        }
        Step.Task due = standing.map(StandingWrite::input).map(task::withInput).orElse(task);
        try {
            return parts.tasks()
                    .attempt(
                            run,
                            due,
                            operation,
                            facts,
                            timeout,
                            late -> followUp.accept(parts.tasks().afterWrite(run), late));
        } catch (HandlerTimedOutException e) {
            e.success().ifPresent(success -> parts.lateWrites().reportAlone(run, success));
            throw e;
        }
    }

    private RunEvent known(Run run, Step.Task task, JsonNode output, WriteFacts facts) {
        RunEvent outcome = new RunEvent.Succeeded(output, false, facts);
        parts.reporter().ended(run, task, outcome, 0);
        return outcome;
    }

    /** A success ends the write whichever call it comes from, so it is recorded for as long as the write is open. */
    private NextAction settleSuccess(Run run, RunEvent.Succeeded success) {
        JsonNode output = success.unrecorded() ? parts.legacy().recordResult(run, success.output()) : success.output();
        RunEvent.Succeeded recorded = new RunEvent.Succeeded(output, false, WriteFacts.orPlain(success.write()));
        String position = run.idempotencyKey();
        for (Run at = run; ; ) {
            LedgerHead head = copy.append(at.awaiting(recorded), new LedgerDecision.Outcome(position, true));
            if (head.won() || head.succeeded().contains(position)) {
                return new NextAction.Follow(head);
            }
            if (!isStillOpen(head, run)) {
                parts.lateWrites().report(run, recorded, successors);
                return new NextAction.Follow(head);
            }
            at = parts.tasks().afterWrite(head.run());
        }
    }

    /** A failure is not recorded while another call is under way. That one may succeed, and be the cause of the refusal. */
    private NextAction settleFailure(Run run, RunEvent.Failed failed) {
        WriteFacts facts = WriteFacts.orPlain(failed.write());
        boolean poisoned = failed.failure().is(ErrorCode.POISON_MESSAGE);
        OpenWrite others = others(run);
        if (others.isUnderWay() && !poisoned && facts.knownEffect() != WriteEffect.CERTAIN) {
            return withdraw(run, facts.knownEffect() == WriteEffect.POSSIBLE, this::lookAgain);
        }
        WriteFacts known = others.doubtful() || others.isUnderWay() ? facts.atLeast(WriteEffect.POSSIBLE) : facts;
        if (failed.write() == null) {
            // No call has looked up the key that the earlier ones were made under.
            String key = parts.writes()
                    .candidates(run)
                    .flatMap(all -> parts.standing().claim(run, all))
                    .map(StandingWrite::key)
                    .orElse(null);
            known = new WriteFacts(key, false, known.effect(), null);
        }
        LedgerHead head = copy.append(
                run.awaiting(new RunEvent.Failed(failed.failure(), failed.policy(), known)),
                new LedgerDecision.Outcome(run.idempotencyKey(), false));
        return holdsLease(head, run)
                ? settleFailure(parts.tasks().afterWrite(head.run()), failed)
                : new NextAction.Follow(head);
    }

    /** Takes this copy's call out of the open write, so that no other copy waits for it, and has the run sent on. */
    private NextAction withdraw(Run run, boolean unanswered, Consumer<Run> send) {
        OpenWrite others = unanswered ? others(run).inDoubt() : others(run);
        LedgerHead head = copy.append(
                run.awaiting(null),
                others.equals(OpenWrite.NO_CALLS) ? new LedgerDecision.Proceed() : new LedgerDecision.Call(others));
        if (head.won()) {
            send.accept(head.run());
            return NextAction.DONE;
        }
        return holdsLease(head, run) ? withdraw(head.run(), unanswered, send) : new NextAction.Follow(head);
    }

    private void lookAgain(Run run) {
        successors.sendAt(run.awaiting(null), parts.now() + LOOK_AGAIN_MILLIS);
    }

    private OpenWrite others(Run run) {
        return requireNonNull(run.ledger().open()).others(copy::owns, parts.now());
    }

    private boolean holdsLease(LedgerHead head, Run run) {
        return isStillOpen(head, run)
                && requireNonNull(head.run().ledger().open()).leases().stream()
                        .anyMatch(lease -> copy.owns(lease.by()));
    }

    private static boolean isStillOpen(LedgerHead head, Run run) {
        return head.decision() instanceof LedgerDecision.Call
                && head.run().idempotencyKey().equals(run.idempotencyKey());
    }
}
