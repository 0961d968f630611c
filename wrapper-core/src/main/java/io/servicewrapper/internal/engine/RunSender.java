package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.ledger.LedgerHead;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.state.Decision;
import io.servicewrapper.internal.wire.Review;

/**
 * Sends a run to the service of its next step. That service may be down for good, so a run that may owe compensation
 * leaves a timer behind, by which an {@link OverdueRuns} can end it at its deadline.
 */
final class RunSender {
    /** Most runs have ended by then, and their timer need not pass through all the delay tiers to the deadline. */
    private static final long FIRST_LOOK_MILLIS = 30_000;

    private static final long SIBLING_PAUSE_MILLIS = 125;

    private final Parts parts;
    private final RunCopy copy;
    private final Outbox outbox;

    RunSender(Parts parts, RunCopy copy, Outbox outbox) {
        this.parts = parts;
        this.copy = copy;
        this.outbox = outbox;
    }

    Next send(Run run, String service) {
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
                                ? new Decision.HandOver(service, parts.queues().isServed(service))
                                : new Decision.Proceed());
                if (!head.won()) {
                    return new Next.Follow(head);
                }
                noted = head.run();
            }
        }
        outbox.send(copy.beforeItsTask(watched(noted), service), service);
        return Next.DONE;
    }

    /** Sends the run to the task's service. If only other instances have the task's operation, it gives them time to ask. */
    Next send(Run run, Step.Task task) {
        if (parts.tasks().isForSibling(task)) {
            outbox.sendAt(copy.beforeItsTask(run, task.service()), parts.now() + SIBLING_PAUSE_MILLIS);
            return Next.DONE;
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
        outbox.timer(
                Review.ofDeadline(run).toMessage(run.ids()),
                Math.min(deadline, parts.now() + FIRST_LOOK_MILLIS),
                false);
        return run.at(run.ledger().watchedUntil(deadline));
    }
}
