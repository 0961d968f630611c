package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.gateway.history.RunStatus;
import java.util.Map;
import java.util.Set;

/** Decides where each step of a run stands, from its events and its record. */
final class StepStatusResolver {

    private final RunDetail run;
    private final Map<String, StepActivity> activities;
    private final StepValueReader values;
    private final Set<String> undone;
    private final Set<String> notUndone;

    StepStatusResolver(RunDetail run, Map<String, StepActivity> activities, StepValueReader values) {
        this.run = run;
        this.activities = activities;
        this.values = values;
        undone = run.record().compensatedSteps(true);
        notUndone = run.record().compensatedSteps(false);
    }

    StepStatus of(StepNode node) {
        Step step = node.step();
        StepNode parent = node.parent();
        if (undone.contains(step.id())) {
            return StepStatus.UNDONE;
        }
        if (parent != null
                && parent.step() instanceof Step.Task task
                && task.compensate() != null
                && task.compensate().id().equals(step.id())
                && (notUndone.contains(task.id()) || undone.contains(task.id()))) {
            return notUndone.contains(task.id()) ? StepStatus.FAILED : StepStatus.COMPLETED;
        }
        StepStatus seen = seen(step);
        Step fallback = step.header().fallback();
        boolean finished = !values.output(node).isMissingNode();
        boolean fellBack = fallback != null
                && !values.output(new StepNode(fallback, node, -1)).isMissingNode();
        if ((seen == StepStatus.FAILED || fellBack)
                && step.header().catches()
                && !failedHere(step)
                && (finished || fallback == null || seen(fallback) == StepStatus.COMPLETED)) {
            return StepStatus.RECOVERED;
        }
        if (finished && seen != StepStatus.FAILED) {
            return StepStatus.COMPLETED;
        }
        return failedHere(step) ? StepStatus.FAILED : settle(step.id(), seen);
    }

    /** What the events say of a step and all inside it. */
    private StepStatus seen(Step step) {
        StepActivity activity = activities.get(step.id());
        StepStatus own = activity == null ? StepStatus.PENDING : activity.state();
        boolean unfinished = false;
        StepStatus state = own;
        for (Step child : step.children()) {
            StepStatus inner = seen(child);
            unfinished |= inner == StepStatus.PENDING && !(step instanceof Step.Choice);
            inner = inner == StepStatus.FAILED && child.header().catches() ? StepStatus.COMPLETED : inner;
            state = inner.compareTo(state) > 0 ? inner : state;
        }
        return state == StepStatus.COMPLETED && own != StepStatus.COMPLETED && unfinished ? StepStatus.RUNNING : state;
    }

    private boolean failedHere(Step step) {
        return run.summary().status() == RunStatus.FAILED
                && (step.id().equals(run.summary().stepId())
                        || step.children().stream().anyMatch(this::failedHere));
    }

    /** Corrects a status by how the run ended, since events may be lost. */
    StepStatus settle(String id, StepStatus seen) {
        RunStatus status = run.summary().status();
        if (!status.isFinal()) {
            return seen;
        }
        if (status == RunStatus.FAILED && id.equals(run.summary().stepId())) {
            return StepStatus.FAILED;
        }
        if (seen.isActive()) {
            return status == RunStatus.COMPLETED ? StepStatus.COMPLETED : StepStatus.STOPPED;
        }
        return seen == StepStatus.PENDING ? StepStatus.SKIPPED : seen;
    }
}
