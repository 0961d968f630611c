package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where the drawing of a run begins, so that one step is sure to be in it, however large or deep the cookbook is.
 *
 * @param steps siblings, of which the graph draws as many as it has room for
 * @param earlier the id of the step before them or around them, if there is one
 */
record GraphViewport(List<StepNode> steps, @Nullable String earlier) {
    static GraphViewport around(List<StepNode> topLevel, StepNode focus) {
        StepNode anchor = focus;
        int before = 0;
        int depth = 0;
        // Move up to the parent as long as a graph that starts there would still include the step.
        for (StepNode parent = anchor.parent(); parent != null; parent = anchor.parent()) {
            Step step = parent.step();
            List<Step> siblings = step.children();
            int position = anchor.position() < 0 ? siblings.size() : anchor.position();
            int more = 1 + size(siblings.subList(0, position)) + (anchor.position() < 0 ? size(step.attached()) : 0);
            boolean beside = step instanceof Step.Fork || step instanceof Step.Choice;
            if (++depth > RunGraph.MAX_DEPTH
                    || before + more >= RunGraph.MAX_NODES
                    || (beside && position >= RunGraph.MAX_LANES)) {
                return new GraphViewport(from(anchor, parent), step.id());
            }
            before += more;
            anchor = parent;
        }
        int first = anchor.position();
        boolean fits = before
                        + size(topLevel.subList(0, first).stream()
                                .map(StepNode::step)
                                .toList())
                < RunGraph.MAX_NODES;
        while (first > 0
                && (fits || (before += size(List.of(topLevel.get(first - 1).step()))) < RunGraph.MAX_NODES / 2)) {
            first--;
        }
        return new GraphViewport(
                topLevel.subList(first, topLevel.size()),
                first == 0 ? null : topLevel.get(first - 1).step().id());
    }

    /** A step with those that follow it. Branches do not follow one another. */
    private static List<StepNode> from(StepNode first, StepNode parent) {
        boolean inOrder = parent.step() instanceof Step.Group
                || parent.step() instanceof Step.Loop
                || parent.step() instanceof Step.Repeat;
        List<StepNode> siblings = RunGraph.children(parent);
        return inOrder && first.position() >= 0 ? siblings.subList(first.position(), siblings.size()) : List.of(first);
    }

    private static int size(List<Step> steps) {
        return steps.stream()
                .mapToInt(step -> 1 + size(step.children()) + size(step.attached()))
                .sum();
    }
}
