package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.message.RunCheckMessage;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerHead;
import java.time.Clock;

/**
 * Sends a run to the service of its next step. That service may be down for good, so a run that may owe compensation
 * leaves a timer behind, by which an {@link OverdueRunEnder} can end it at its deadline.
 */
final class RunSender {
    /** Most runs have ended by then, and their timer need not pass through all the delay tiers to the deadline. */
    private static final long FIRST_LOOK_MILLIS = 30_000;

    private static final long SIBLING_PAUSE_MILLIS = 125;

    private final Clock clock;
    private final ServiceDirectory directory;
    private final ServiceQueueMonitor queues;
    private final TaskExecutor tasks;

    RunSender(Clock clock, ServiceDirectory directory, ServiceQueueMonitor queues, TaskExecutor tasks) {
        this.clock = clock;
        this.directory = directory;
        this.queues = queues;
        this.tasks = tasks;
    }

    NextAction send(RunCopy copy, Run run, String service) {
        Run noted = run;
        LedgerPosition position = run.ledger();
        if (run.mayOwe() && !position.isAtStart() && position.open() == null) {
            boolean handsOver = !directory.keepsLedger(service);
            // A copy that has just taken up such an entry adds none, or two copies would keep sending each other back.
            boolean isNews = handsOver
                    ? !position.handedOver() || position.base() == null
                    : position.handedOver() || position.number() == LedgerPosition.UNKNOWN;
            if (isNews) {
                LedgerHead head = copy.append(
                        run,
                        handsOver
                                ? new LedgerDecision.HandOver(
                                        service,
                                        queues.isServed(service),
                                        !run.heldKeys().isEmpty())
                                : new LedgerDecision.Proceed());
                if (!head.won()) {
                    return new NextAction.Follow(head);
                }
                noted = head.run();
            }
        }
        copy.successors().send(copy.beforeItsTask(watched(copy, noted), service), service);
        return NextAction.DONE;
    }

    /** Sends the run to the task's service. If only other instances have the task's operation, it gives them time to ask. */
    NextAction send(RunCopy copy, Run run, Step.Task task) {
        if (tasks.isForSibling(task)) {
            copy.successors().sendAt(copy.beforeItsTask(run, task.service()), clock.millis() + SIBLING_PAUSE_MILLIS);
            return NextAction.DONE;
        }
        return send(copy, run, task.service());
    }

    /** The run, with a timer set for its deadline if it needs one and has none. */
    Run watched(RunCopy copy, Run run) {
        long deadline = run.progress().deadline();
        LedgerPosition.Watch watch = run.ledger().watch();
        if (deadline == 0 || !run.mayOwe() || (watch != null && watch.deadline() == deadline)) {
            return run;
        }
        copy.successors()
                .timer(
                        RunCheckMessage.ofDeadline(run).toMessage(run.ids()),
                        Math.min(deadline, clock.millis() + FIRST_LOOK_MILLIS),
                        false);
        return run.at(run.ledger().watchedUntil(deadline));
    }
}
