package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.operation.HeldBackException;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.run.OpenWrite;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.state.LaneStopStore;
import io.servicewrapper.internal.state.LedgerDecision;
import java.util.Optional;

/** Decides where the task at a run's cursor goes: to another service, into a shipped cookbook, through the ledger as a write, or to its handler. */
final class TaskRouter {

    private final TaskExecutor tasks;
    private final WriteExecutor writes;
    private final RunSender sender;
    private final LaneStopStore laneStops;
    private final StepEventReporter reporter;

    TaskRouter(
            TaskExecutor tasks,
            WriteExecutor writes,
            RunSender sender,
            LaneStopStore laneStops,
            StepEventReporter reporter) {
        this.tasks = tasks;
        this.writes = writes;
        this.sender = sender;
        this.laneStops = laneStops;
        this.reporter = reporter;
    }

    NextAction perform(RunCopy copy, Run arrived, Step.Task task) {
        if (arrived.ledger().isAtStart() && arrived.progress().usesClaimChecks()) {
            // The sweep knows by the ledger that the run is open, and leaves its values alone.
            return new NextAction.Follow(copy.append(arrived, new LedgerDecision.Proceed()));
        }
        Operation shipped = tasks.shipped(task).orElse(null);
        if (shipped != null) {
            Run calling = tasks.withSecrets(arrived, task, shipped);
            return new NextAction.Advance(calling, tasks.enter(calling, task, shipped));
        }
        Operation operation = copy.taskPolicy().admit(arrived, task).orElse(null);
        if (operation == null) {
            reporter.queued(arrived, task);
            return sender.send(copy, arrived, task);
        }
        Optional<RunEvent> stopped = arrived.attempt() == 1 ? laneStops.find(arrived, false) : Optional.empty();
        if (stopped.isPresent()) {
            return new NextAction.Advance(arrived, stopped.get());
        }
        Run run = tasks.withSecrets(arrived, task, operation);
        if (TaskExecutor.isWrite(run, task, operation)) {
            return writes.begin(copy, run, task, operation, OpenWrite.NO_CALLS);
        }
        try {
            long timeout = tasks.timeout(run, task, operation);
            RunEvent outcome = tasks.attempt(
                    run, task, operation, null, timeout, late -> copy.followUp().accept(run, late));
            copy.taken(run, outcome);
            return new NextAction.Advance(run, outcome);
        } catch (HeldBackException held) {
            copy.successors().hold(run, held);
            return NextAction.DONE;
        }
    }
}
