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
import io.servicewrapper.internal.run.WriteInspector;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerHead;
import io.servicewrapper.internal.state.LegacyKeyStore;
import io.servicewrapper.internal.state.StandingWriteClaimStore;
import java.time.Clock;
import java.util.Optional;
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

    private final EngineSettings settings;
    private final Clock clock;
    private final TaskExecutor tasks;
    private final WriteInspector inspector;
    private final LegacyKeyStore legacy;
    private final StandingWriteClaimStore standing;
    private final LateWriteHandler lateWrites;
    private final ServiceQueueMonitor queues;
    private final StepEventReporter reporter;
    private final RunSender sender;

    WriteExecutor(
            EngineSettings settings,
            Clock clock,
            TaskExecutor tasks,
            WriteInspector inspector,
            LegacyKeyStore legacy,
            StandingWriteClaimStore standing,
            LateWriteHandler lateWrites,
            ServiceQueueMonitor queues,
            StepEventReporter reporter,
            RunSender sender) {
        this.settings = settings;
        this.clock = clock;
        this.tasks = tasks;
        this.inspector = inspector;
        this.legacy = legacy;
        this.standing = standing;
        this.lateWrites = lateWrites;
        this.queues = queues;
        this.reporter = reporter;
        this.sender = sender;
    }

    /** Whether the event is the outcome of a write, and is not in the ledger yet. */
    static boolean hasOutcome(Run run, @Nullable RunEvent event) {
        return event instanceof RunEvent.Succeeded success
                ? run.ledger().open() != null || success.unrecorded()
                : event instanceof RunEvent.Failed && run.ledger().open() != null;
    }

    /** @param others the calls of this write that other copies have made, and that have no outcome */
    NextAction begin(RunCopy copy, Run run, Step.Task task, Operation operation, OpenWrite others) {
        long timeout = tasks.timeout(run, task, operation);
        OpenWrite.Lease lease = new OpenWrite.Lease(copy.id(), clock.millis() + timeout + LEASE_MARGIN_MILLIS);
        LedgerHead head = copy.append(run, new LedgerDecision.Call(others.with(lease)));
        if (!head.won()) {
            copy.taskPolicy().release();
            return new NextAction.Follow(head);
        }
        Run begun = head.run().at(head.run().ledger().withId(copy.id()));
        try {
            RunEvent outcome = outcome(copy, begun, task, operation, timeout);
            Run called = tasks.afterWrite(begun);
            copy.taken(called, outcome);
            return new NextAction.Advance(called, outcome);
        } catch (HeldBackException held) {
            return withdraw(
                    copy,
                    begun,
                    false,
                    again -> copy.successors().hold(copy.beforeItsTask(again, task.service()), held));
        }
    }

    /**
     * The last entry is a write that has begun and not ended. A copy waits until that attempt is over, and then calls the
     * write again. One that the broker has redelivered calls at once, since its first holder has probably died.
     */
    NextAction meet(RunCopy copy, Run run) {
        Step.Task task = inspector.task(run);
        boolean here = task.service().equals(settings.service());
        RunEvent.Failed poison = copy.poison();
        if (here && poison != null) {
            return settle(copy, run, poison);
        }
        OpenWrite others = others(copy, run);
        if (copy.isOutside()) {
            return giveUp(copy, run, task, others);
        }
        if (others.isUnderWay() && !copy.isRedeliveredTo(task.service())) {
            lookAgain(copy, run);
            return NextAction.DONE;
        }
        Optional<Operation> operation = copy.taskPolicy().admit(run, task);
        return operation.isEmpty() ? sender.send(copy, run, task) : begin(copy, run, task, operation.get(), others);
    }

    /** One who ends the run from outside awaits the attempt, and leaves the write in doubt if its service stays down. */
    private NextAction giveUp(RunCopy copy, Run run, Step.Task task, OpenWrite others) {
        if (others.isUnderWay() || !queues.mayStrand(task.service())) {
            return NextAction.DONE;
        }
        // If the run is cancelled, the interpreter fails it for that instead.
        return settle(copy, run, settings.failed(tasks.timedOut(run)));
    }

    /** Records the outcome of this copy's call, unless another copy's outcome is there first. */
    NextAction settle(RunCopy copy, Run run, RunEvent outcome) {
        return outcome instanceof RunEvent.Succeeded success
                ? settleSuccess(copy, run, success)
                : settleFailure(copy, run, (RunEvent.Failed) outcome);
    }

    private RunEvent outcome(RunCopy copy, Run run, Step.Task task, Operation operation, long timeout) {
        Optional<StandingWrite> match = inspector.candidates(run).flatMap(all -> standing.claim(run, all));
        JsonNode kept = match.map(StandingWrite::output).orElse(null);
        if (kept != null) {
            return known(run, task, kept, WriteFacts.REUSED);
        }
        WriteFacts facts = new WriteFacts(match.map(StandingWrite::key).orElse(null), false, null, null);
        Optional<JsonNode> recorded = TaskExecutor.mutates(task, operation) ? legacy.result(run) : Optional.empty();
        if (recorded.isPresent()) {
            return known(run, task, recorded.get(), facts);
        }
        Step.Task due = match.map(StandingWrite::input)
                .map(input -> task.resolved(input, null))
                .orElse(task);
        try {
            return tasks.attempt(
                    run, due, operation, facts, timeout, late -> copy.followUp().accept(tasks.afterWrite(run), late));
        } catch (HandlerTimedOutException e) {
            e.success().ifPresent(success -> lateWrites.reportAlone(run, success));
            throw e;
        }
    }

    private RunEvent known(Run run, Step.Task task, JsonNode output, WriteFacts facts) {
        RunEvent outcome = new RunEvent.Succeeded(output, false, facts);
        reporter.ended(run, task, outcome, 0);
        return outcome;
    }

    /** A success ends the write whichever call it comes from, so it is recorded for as long as the write is open. */
    private NextAction settleSuccess(RunCopy copy, Run run, RunEvent.Succeeded success) {
        JsonNode output = success.unrecorded() ? legacy.recordResult(run, success.output()) : success.output();
        RunEvent.Succeeded recorded = new RunEvent.Succeeded(output, false, WriteFacts.orPlain(success.write()));
        String position = run.idempotencyKey();
        for (Run at = run; ; ) {
            LedgerHead head = copy.append(at.awaiting(recorded), new LedgerDecision.Outcome(position, true));
            if (head.won() || head.succeeded().contains(position)) {
                return new NextAction.Follow(head);
            }
            if (!isStillOpen(head, run)) {
                lateWrites.report(run, recorded, copy.successors());
                return new NextAction.Follow(head);
            }
            at = tasks.afterWrite(head.run());
        }
    }

    /** A failure is not recorded while another call is under way. That one may succeed, and be the cause of the refusal. */
    private NextAction settleFailure(RunCopy copy, Run run, RunEvent.Failed failed) {
        WriteFacts facts = WriteFacts.orPlain(failed.write());
        boolean poisoned = failed.failure().is(ErrorCode.POISON_MESSAGE);
        OpenWrite others = others(copy, run);
        if (others.isUnderWay() && !poisoned && facts.knownEffect() != WriteEffect.CERTAIN) {
            return withdraw(copy, run, facts.knownEffect() == WriteEffect.POSSIBLE, again -> lookAgain(copy, again));
        }
        WriteFacts known = others.doubtful() || others.isUnderWay() ? facts.atLeast(WriteEffect.POSSIBLE) : facts;
        if (failed.write() == null) {
            // No call has looked up the key that the earlier ones were made under.
            String key = inspector
                    .candidates(run)
                    .flatMap(all -> standing.claim(run, all))
                    .map(StandingWrite::key)
                    .orElse(null);
            known = new WriteFacts(key, false, known.effect(), null);
        }
        LedgerHead head = copy.append(
                run.awaiting(new RunEvent.Failed(failed.failure(), failed.policy(), known)),
                new LedgerDecision.Outcome(run.idempotencyKey(), false));
        return holdsLease(copy, head, run)
                ? settleFailure(copy, tasks.afterWrite(head.run()), failed)
                : new NextAction.Follow(head);
    }

    /** Takes this copy's call out of the open write, so that no other copy waits for it, and has the run sent on. */
    private NextAction withdraw(RunCopy copy, Run run, boolean unanswered, Consumer<Run> send) {
        OpenWrite others = unanswered ? others(copy, run).inDoubt() : others(copy, run);
        LedgerHead head = copy.append(
                run.awaiting(null),
                others.equals(OpenWrite.NO_CALLS) ? new LedgerDecision.Proceed() : new LedgerDecision.Call(others));
        if (head.won()) {
            send.accept(head.run());
            return NextAction.DONE;
        }
        return holdsLease(copy, head, run) ? withdraw(copy, head.run(), unanswered, send) : new NextAction.Follow(head);
    }

    private void lookAgain(RunCopy copy, Run run) {
        copy.successors().sendAt(run.awaiting(null), clock.millis() + LOOK_AGAIN_MILLIS);
    }

    private OpenWrite others(RunCopy copy, Run run) {
        return requireNonNull(run.ledger().open()).others(copy::owns, clock.millis());
    }

    private boolean holdsLease(RunCopy copy, LedgerHead head, Run run) {
        return isStillOpen(head, run)
                && requireNonNull(head.run().ledger().open()).leases().stream()
                        .anyMatch(lease -> copy.owns(lease.by()));
    }

    private static boolean isStillOpen(LedgerHead head, Run run) {
        return head.decision() instanceof LedgerDecision.Call
                && head.run().idempotencyKey().equals(run.idempotencyKey());
    }
}
