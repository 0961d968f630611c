package io.servicewrapper.internal.gateway.console;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.gateway.history.RunStatus;
import io.servicewrapper.internal.gateway.history.RunSummary;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * The page of one run.
 *
 * @param failedStep the innermost step at which the run has failed, if it has
 * @param earlier the id of the step before the first one that is drawn, if there is one
 * @param outlined whether the graph comes from the cookbook, and not from events alone
 * @param signals the names that the run waits for
 */
public record RunView(
        RunSummary summary,
        @Nullable String failedStep,
        GraphNode.Lane graph,
        @Nullable String earlier,
        boolean outlined,
        Panel panel,
        List<String> signals,
        TimelineChart timeline) {

    /**
     * What stands beside the graph: the chosen step, or else the run as a whole.
     *
     * @param stepId null for the run
     */
    public record Panel(
            @Nullable String stepId,
            String caption,
            @Nullable StepStatus state,
            List<Picker> pickers,
            List<JsonPreview> values) {}

    /** Chooses one of a loop's items. */
    public record Picker(String loopId, int item, int count) {}

    static RunView of(RunDetail run, @Nullable String stepId, List<Integer> items, long now) {
        Cookbook cookbook = Cookbook.trusted(run.cookbook() instanceof ObjectNode document ? document : Json.object());
        List<StepNode> steps = steps(cookbook);
        RunActivity activities = new RunActivity(run, cookbook, steps);
        StepValueReader values = new StepValueReader(cookbook, run.record(), items);
        StepStatusResolver states = new StepStatusResolver(run, activities, values);
        StepLabels labels = new StepLabels(run, activities, values);
        Function<String, Optional<StepNode>> find = id -> steps.isEmpty() ? Optional.empty() : cookbook.find(id);

        String latest = activities.failedInnerStep().orElse(run.summary().stepId());
        String focus = requireNonNullElse(stepId, requireNonNullElse(latest, ""));
        RunGraph graph = new RunGraph(activities, states, labels, focus);
        GraphNode.Lane drawn;
        String earlier;
        if (steps.isEmpty()) {
            List<String> ids = activities.ids();
            int first = ids.size() > RunGraph.MAX_NODES ? Math.max(0, ids.indexOf(focus) - RunGraph.MAX_NODES / 2) : 0;
            drawn = graph.ofEvents(ids.subList(first, ids.size()));
            earlier = first == 0 ? null : ids.get(first - 1);
        } else {
            GraphViewport window = GraphViewport.around(
                    steps,
                    find.apply(focus).or(() -> activities.callerOf(focus)).orElse(steps.get(0)));
            drawn = graph.of(window.steps());
            earlier = window.earlier();
        }

        StepNode chosen = stepId == null ? null : find.apply(stepId).orElse(null);
        Panel panel;
        if (chosen != null) {
            panel = StepPanelBuilder.ofStep(run, chosen, states, labels, values);
        } else if (stepId != null
                && (activities.of(stepId) != null || activities.callerOf(stepId).isPresent())) {
            panel = StepPanelBuilder.ofEvents(run, stepId, activities, states, labels);
        } else {
            panel = StepPanelBuilder.ofRun(run);
        }
        return new RunView(
                run.summary(),
                run.summary().status() == RunStatus.FAILED ? latest : null,
                drawn,
                earlier,
                !steps.isEmpty(),
                panel,
                activities.signals().limit(20).toList(),
                TimelineChart.of(
                        run, id -> find.apply(id).map(StepNode::step).orElse(null) instanceof Step.Repeat, now));
    }

    /** None if the cookbook is unknown, or is one that was refused. */
    private static List<StepNode> steps(Cookbook cookbook) {
        try {
            return IntStream.range(0, cookbook.size())
                    .mapToObj(top -> cookbook.node(top, cookbook.id(top)))
                    .toList();
        } catch (FailureException refused) {
            return List.of();
        }
    }
}
