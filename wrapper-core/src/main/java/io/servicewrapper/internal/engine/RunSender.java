package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.message.ReviewMessage;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerHead;

/**
 * Sends a run to the service of its next step. That service may be down for good, so a run that may owe compensation
 * leaves a timer behind, by which an {@link OverdueRunEnder} can end it at its deadline.
 */
final class RunSender {
    /** Most runs have ended by then, and their timer need not pass through all the delay tiers to the deadline. */
    private static final long FIRST_LOOK_MILLIS = 30_000;

    private static final long SIBLING_PAUSE_MILLIS = 125;

    private final EngineParts parts;
    private final RunCopy copy;
    private final SuccessorPublisher successors;

    RunSender(EngineParts parts, RunCopy copy, SuccessorPublisher successors) {
        this.parts = parts;
        this.copy = copy;
        this.successors = successors;
    }

    NextAction send(Run run, String service) {
        Run noted = run;
        LedgerPosition position = run.ledger();
        if (run.mayOwe() && !position.isAtStart() && position.open() == null) {
            boolean handsOver = !parts.ports().directory().keepsLedger(service);
            // A copy that has just taken up such an entry adds none, or two copies would keep sending each other back.
            boolean isNews = handsOver
                    ? !position.handedOver() || position.base() == null
                    : position.handedOver() || position.number() == LedgerPosition.UNKNOWN;
            if (isNews) {
                LedgerHead head = copy.append(
                        run,
                        handsOver
                                ? new LedgerDecision.HandOver(
                                        service, parts.queues().isServed(service))
                                : new LedgerDecision.Proceed());
                if (!head.won()) {
                    return new NextAction.Follow(head);
                }
                noted = head.run();
            }
        }
        successors.send(copy.beforeItsTask(watched(noted), service), service);
        return NextAction.DONE;
    }

    /** Sends the run to the task's service. If only other instances have the task's operation, it gives them time to ask. */
    NextAction send(Run run, Step.Task task) {
        if (parts.tasks().isForSibling(task)) {
            successors.sendAt(copy.beforeItsTask(run, task.service()), parts.now() + SIBLING_PAUSE_MILLIS);
            return NextAction.DONE;
        }
        return send(run, task.service());
    }

    /** The run, with a timer set for its deadline if it needs one and has none. */
    Run watched(Run run) {
        long deadline = run.progress().deadline();
        LedgerPosition.Watch watch = run.ledger().watch();
        if (deadline == 0 || !run.mayOwe() || (watch != null && watch.deadline() == deadline)) {
            return run;
        }
        successors.timer(
                ReviewMessage.ofDeadline(run).toMessage(run.ids()),
                Math.min(deadline, parts.now() + FIRST_LOOK_MILLIS),
                false);
        return run.at(run.ledger().watchedUntil(deadline));
    }
}
