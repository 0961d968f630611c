package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.gateway.console.GraphNode.Lane;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Draws a run from its cookbook, its events and its record. Any of the three may be missing. */
final class RunGraph {
    static final int MAX_NODES = 200;
    static final int MAX_DEPTH = 8;
    static final int MAX_LANES = 12;
    private static final int MAX_INNER_STEPS = 25;

    private final RunActivity activities;
    private final StepStatusResolver states;
    private final StepLabels labels;
    private final String focus;
    private int room = MAX_NODES;

    /** The steps of called cookbooks have room of their own, so that they push no other step out of the graph. */
    private int innerRoom = MAX_NODES;

    /** @param focus the id of the step that must be drawn */
    RunGraph(RunActivity activities, StepStatusResolver states, StepLabels labels, String focus) {
        this.focus = focus;
        this.activities = activities;
        this.states = states;
        this.labels = labels;
    }

    /** As many of the steps as there is room for. */
    Lane of(List<StepNode> steps) {
        return lane("", steps, 0);
    }

    Lane ofEvents(List<String> ids) {
        return ofEvents("", ids, MAX_NODES);
    }

    private Lane ofEvents(String label, List<String> ids, int most) {
        List<GraphNode> nodes = ids.stream()
                .limit(most)
                .map(id -> new GraphNode(
                        id, "task", labels.caption(id), states.of(id), labels.notes(id), List.of(), null, List.of()))
                .toList();
        return new Lane(label, nodes, ids.size() > most ? ids.get(most) : null);
    }

    /** The history does not have the text of a shipped cookbook, so its steps stand in the order in which they began. */
    private Lane called(Step task, List<String> ids) {
        int chosen = ids.indexOf(focus);
        int first = chosen < MAX_INNER_STEPS ? 0 : chosen;
        Lane lane = ofEvents(
                first == 0 ? "steps that have begun" : "after " + DisplayFormat.INSTANCE.count(first, "step"),
                ids.subList(first, ids.size()),
                chosen >= 0 || task.id().equals(focus) || innerRoom > 0 ? MAX_INNER_STEPS : 0);
        innerRoom -= lane.nodes().size();
        return lane;
    }

    private Lane lane(String label, List<StepNode> steps, int depth) {
        List<GraphNode> nodes = new ArrayList<>();
        for (StepNode node : steps) {
            if (room <= 0 || depth > MAX_DEPTH) {
                return new Lane(label, nodes, node.step().id());
            }
            nodes.add(node(node, depth));
        }
        return new Lane(label, nodes, null);
    }

    static List<StepNode> children(StepNode parent) {
        List<Step> steps = parent.step().children();
        return IntStream.range(0, steps.size())
                .mapToObj(i -> new StepNode(steps.get(i), parent, i))
                .toList();
    }

    private GraphNode node(StepNode node, int depth) {
        room--;
        Step step = node.step();
        List<StepNode> children = children(node);
        List<String> names = step instanceof Step.Fork fork
                ? fork.names()
                : step instanceof Step.Choice choice ? List.copyOf(choice.arms().keySet()) : List.of();
        List<Lane> lanes = new ArrayList<>();
        for (int i = 0; i < names.size(); i++) {
            if (i == MAX_LANES || room <= 0) {
                lanes.add(new Lane(
                        (names.size() - i) + " more",
                        List.of(),
                        children.get(i).step().id()));
                break;
            }
            lanes.add(lane(names.get(i), List.of(children.get(i)), depth + 1));
        }
        if (names.isEmpty() && !children.isEmpty()) {
            lanes.add(lane("", children, depth + 1));
        }
        List<String> inner = activities.innerSteps(step.id());
        if (!inner.isEmpty()) {
            lanes.add(called(step, inner));
        }
        GraphNode join = step instanceof Step.Fork fork && fork.join() != null && depth < MAX_DEPTH
                ? node(children.get(names.size()), depth + 1)
                : null;
        List<Lane> attached = new ArrayList<>();
        Step fallback = step.header().fallback();
        if (fallback != null) {
            attached.add(lane("on error", List.of(new StepNode(fallback, node, -1)), depth + 1));
        }
        if (step instanceof Step.Task task && task.compensate() != null) {
            attached.add(lane("compensate", List.of(new StepNode(task.compensate(), node, -1)), depth + 1));
        }
        return new GraphNode(
                step.id(),
                inner.isEmpty() ? StepLabels.kind(step) : "call",
                labels.caption(node),
                states.of(node),
                labels.notes(node),
                lanes,
                join,
                attached);
    }
}
