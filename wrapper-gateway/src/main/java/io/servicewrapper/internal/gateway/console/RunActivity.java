package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.gateway.history.RunStatus;
import io.servicewrapper.internal.gateway.history.StepEventLog;
import io.servicewrapper.internal.message.FinalRecord;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the events tell of the steps of a run, and of those in the shipped cookbooks that its tasks call. */
final class RunActivity {
    private static final long NEVER = Long.MIN_VALUE;
    private static final long AT_THE_END = Long.MAX_VALUE;

    private final RunDetail run;
    private final Map<String, StepActivity> byStep;
    private final Map<String, List<String>> innerSteps = new HashMap<>();
    private final Map<String, StepNode> callers = new HashMap<>();
    private final Set<String> passed = new HashSet<>();

    /** @param steps the top-level ones of the cookbook, or none if that is unknown */
    RunActivity(RunDetail run, Cookbook cookbook, List<StepNode> steps) {
        this.run = run;
        this.byStep = StepActivity.byStep(run.events());
        if (!steps.isEmpty()) {
            Stream.of(
                            byStep.keySet().stream(),
                            run.record().compensatedSteps(true).stream().sorted(),
                            failedInnerStep().stream())
                    .flatMap(Function.identity())
                    .distinct()
                    .forEach(id -> noteIfInner(cookbook, id));
            notePassed(
                    steps.stream().map(StepNode::step).toList(),
                    run.summary().status() == RunStatus.COMPLETED ? AT_THE_END : NEVER);
        }
    }

    /** The id of one of the cookbook's own steps may hold a slash too. */
    private void noteIfInner(Cookbook cookbook, String id) {
        StepEventLog.beforeEachSlash(id)
                .flatMap(call -> cookbook.find(call).stream())
                .filter(call ->
                        call.step() instanceof Step.Task && cookbook.find(id).isEmpty())
                .findFirst()
                .ifPresent(call -> {
                    callers.put(id, call);
                    innerSteps
                            .computeIfAbsent(call.step().id(), first -> new ArrayList<>())
                            .add(id);
                });
    }

    /**
     * Gives the time of the last news of steps that follow one another.
     *
     * @param followedAt that of the steps which cannot begin unless these have completed
     */
    private long notePassed(List<Step> steps, long followedAt) {
        long last = NEVER;
        for (int i = steps.size() - 1; i >= 0; i--) {
            last = Math.max(last, notePassed(steps.get(i), Math.max(last, followedAt)));
        }
        return last;
    }

    private long notePassed(Step step, long followedAt) {
        Step fallback = step.header().fallback();
        long fellBackAt = fallback == null ? NEVER : notePassed(fallback, followedAt);
        boolean mayHaveFailed = step.header().catches() && (fallback == null || fellBackAt != NEVER);
        long after = mayHaveFailed ? NEVER : followedAt;
        long last = within(step.id()).mapToLong(each -> each.last().at()).reduce(NEVER, Math::max);
        if (step instanceof Step.Fork || step instanceof Step.Choice) {
            long joinedAt =
                    step instanceof Step.Fork fork && fork.join() != null ? notePassed(fork.join(), after) : NEVER;
            last = Math.max(last, joinedAt);
            for (Step branch : step instanceof Step.Fork fork ? fork.branches() : step.children()) {
                last = Math.max(last, notePassed(branch, Math.max(after, joinedAt)));
            }
        } else {
            last = Math.max(last, notePassed(step.children(), after));
        }
        if (after != NEVER && after >= last) {
            passed.add(step.id());
        }
        boolean failedHere = run.summary().status() == RunStatus.FAILED
                && step.id().equals(run.summary().stepId());
        return failedHere ? AT_THE_END : Math.max(last, fellBackAt);
    }

    /** The ids of all steps that have events, in the order in which they began. */
    List<String> ids() {
        return List.copyOf(byStep.keySet());
    }

    @Nullable
    StepActivity of(String id) {
        return byStep.get(id);
    }

    /** That of a step, and of the steps in the cookbook that it calls. */
    Stream<StepActivity> within(String id) {
        return Stream.concat(Stream.of(id), innerSteps(id).stream()).flatMap(each -> Stream.ofNullable(of(each)));
    }

    /** The known steps of the cookbook that this task calls, and of those that it calls in turn, as {@code <call>/<step>}. */
    List<String> innerSteps(String taskId) {
        return innerSteps.getOrDefault(taskId, List.of());
    }

    /** Whether the latest news of a task is from the cookbook that it calls. No event ends the attempt that gets there. */
    boolean hasReachedItsCookbook(Step task) {
        return within(task.id())
                .map(StepActivity::last)
                .max(Comparator.comparingLong(StepEvent::at))
                .filter(event -> !event.stepId().equals(task.id()))
                .isPresent();
    }

    Optional<StepNode> callerOf(String id) {
        return Optional.ofNullable(callers.get(id));
    }

    Optional<String> failedInnerStep() {
        return Optional.ofNullable(FinalRecord.text(run.record().innerStepId()));
    }

    /** Whether the run has gone on past this step, in a way that it only could if the step had completed. */
    boolean isPassed(Step step) {
        return passed.contains(step.id());
    }

    /** How many iterations have begun, or 0 if that is unknown or differs between the items of a loop around the step. */
    int iterations(StepNode repeat) {
        int depth = 0;
        for (StepNode node = repeat, parent = node.parent(); parent != null; node = parent, parent = node.parent()) {
            if (node.position() >= 0 && (parent.step() instanceof Step.Loop || parent.step() instanceof Step.Repeat)) {
                return 0;
            }
            depth += node.position() >= 0 && parent.step() instanceof Step.Fork ? 1 : 0;
        }
        int position = depth + 1;
        int generation = descendants(repeat.step())
                .flatMap(step -> within(step.id()))
                .mapToInt(step -> step.last().generation())
                .max()
                .orElse(0);
        return descendants(repeat.step())
                .flatMap(step -> within(step.id()))
                .map(StepActivity::last)
                .filter(event -> event.generation() == generation)
                .map(event -> event.units().split("/", -1))
                .filter(units -> position < units.length && units[position].matches("\\d{1,9}"))
                .mapToInt(units -> Integer.parseInt(units[position]) + 1)
                .max()
                .orElse(0);
    }

    private static Stream<Step> descendants(Step step) {
        return Stream.concat(Stream.of(step), step.children().stream().flatMap(RunActivity::descendants));
    }

    /** The names of the signals that the run waits for. */
    Stream<String> signals() {
        return byStep.values().stream().flatMap(StepActivity::signals).distinct();
    }
}
