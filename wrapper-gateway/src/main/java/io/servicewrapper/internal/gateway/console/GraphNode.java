package io.servicewrapper.internal.gateway.console;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A step as it is drawn.
 *
 * @param caption what it does, such as its service and operation
 * @param notes its time, its retries and the like
 * @param lanes the steps inside it, side by side
 * @param join the task that follows its lanes
 * @param attached its fallback and its compensation
 */
public record GraphNode(
        String id,
        String kind,
        String caption,
        StepStatus state,
        List<String> notes,
        List<Lane> lanes,
        @Nullable GraphNode join,
        List<Lane> attached) {

    /**
     * Steps that follow one another.
     *
     * @param more the id of the first step that is left out, if any is
     */
    public record Lane(
            String label, List<GraphNode> nodes, @Nullable String more) {}
}
