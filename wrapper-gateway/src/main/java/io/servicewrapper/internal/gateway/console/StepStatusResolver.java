package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.gateway.history.RunStatus;
import java.util.Comparator;
import java.util.Set;

/** Decides where each step of a run stands, from its events and its record. */
final class StepStatusResolver {

    private final RunDetail run;
    private final RunActivity activities;
    private final StepValueReader values;
    private final Set<String> undone;
    private final Set<String> notUndone;

    StepStatusResolver(RunDetail run, RunActivity activities, StepValueReader values) {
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
        boolean continued = step instanceof Step.Repeat
                && seen.hasBegun()
                && values.output(node).isNull();
        if ((seen == StepStatus.FAILED || fellBack || continued || continuedAfterCall(node))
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

    /** A step of which only events tell, such as one in a shipped cookbook. */
    StepStatus of(String id) {
        if (undone.contains(id)) {
            return StepStatus.UNDONE;
        }
        StepActivity activity = activities.of(id);
        return activities.failedInnerStep().filter(id::equals).isPresent()
                ? StepStatus.FAILED
                : settle(id, activity == null ? StepStatus.PENDING : activity.state());
    }

    /** Whether a call has given null, and the last that was heard of it is a failure. */
    private boolean continuedAfterCall(StepNode node) {
        return values.output(node).isNull()
                && activities
                        .within(node.step().id())
                        .max(Comparator.comparingLong(
                                        (StepActivity each) -> each.last().at())
                                .thenComparing(StepActivity::state))
                        .filter(last -> last.state() == StepStatus.FAILED)
                        .isPresent();
    }

    /** What the events say of a step and all inside it. */
    private StepStatus seen(Step step) {
        StepActivity activity = activities.of(step.id());
        StepStatus own = activity == null ? StepStatus.PENDING : activity.state();
        if (own == StepStatus.RETRYING && activities.hasReachedItsCookbook(step)) {
            own = StepStatus.BEGUN;
        }
        boolean unfinished = false;
        // That a control step has had its key, or its interval, says no more than its steps do.
        StepStatus state = own == StepStatus.BEGUN ? StepStatus.PENDING : own;
        for (Step child : step.children()) {
            StepStatus inner = seen(child);
            unfinished |= inner == StepStatus.PENDING && !(step instanceof Step.Choice);
            inner = inner == StepStatus.FAILED && child.header().catches() ? StepStatus.COMPLETED : inner;
            state = inner.compareTo(state) > 0 ? inner : state;
        }
        for (String id : activities.innerSteps(step.id())) {
            StepActivity called = activities.of(id);
            StepStatus inner = called == null ? StepStatus.PENDING : called.state();
            // The called cookbook may have caught the failure of a step, and may have more steps.
            inner = inner.hasBegun() && !inner.isActive() ? StepStatus.BEGUN : inner;
            state = inner.compareTo(state) > 0 ? inner : state;
        }
        if (state == StepStatus.BEGUN
                || (state == StepStatus.PENDING && own == StepStatus.BEGUN)
                || (state == StepStatus.COMPLETED && step instanceof Step.Repeat)) {
            return afterItsLastEvent(step);
        }
        return state == StepStatus.COMPLETED && own != StepStatus.COMPLETED && unfinished ? StepStatus.RUNNING : state;
    }

    /** For a step whose end has no event of its own, only what follows it can tell. */
    private StepStatus afterItsLastEvent(Step step) {
        Step fallback = step.header().fallback();
        if (activities.isPassed(step)) {
            return StepStatus.COMPLETED;
        }
        return fallback != null && seen(fallback).hasBegun() ? StepStatus.FAILED : StepStatus.BEGUN;
    }

    private boolean failedHere(Step step) {
        return run.summary().status() == RunStatus.FAILED
                && (step.id().equals(run.summary().stepId())
                        || step.children().stream().anyMatch(this::failedHere));
    }

    /** Corrects a status by how the run ended, since events may be lost. */
    private StepStatus settle(String id, StepStatus seen) {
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
