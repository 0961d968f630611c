package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.FailureException;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * The fewest steps that a fork or a loop will begin, as far as its loops' items are known before it does. Each lane counts
 * alone, so without this the limit on executions would act only after all lanes had run.
 */
final class MinimumStepCounter {
    private final MutableRun state;
    private long left;

    private MinimumStepCounter(MutableRun state) {
        this.state = state.copy();
        this.left = state.limits().stepExecutions() - state.executions;
    }

    /** Fails if the step at the cursor cannot end within the limit. A fork has no items. */
    static void check(MutableRun state, @Nullable LoopItems items) {
        MinimumStepCounter count = new MinimumStepCounter(state);
        Step step = state.step();
        if (items == null) {
            step.children().forEach(count::add);
        } else {
            count.addIterations(step, items);
        }
    }

    private void add(Step step) {
        spend(1);
        // A step whose failure is caught may end at once, one may be skipped, and nothing in a choice or a repeat need
        // run.
        if (step.header().catches()
                || step.header().condition() != null
                || step instanceof Step.Choice
                || step instanceof Step.Repeat) {
            return;
        }
        if (!(step instanceof Step.Loop loop)) {
            step.children().forEach(this::add);
            return;
        }
        JsonNode array = itemsIfKnown(loop);
        if (array.isArray() && !array.isEmpty()) {
            addIterations(loop, new LoopItems(array.size(), 0, new ClaimCheckValue(array, null)));
        }
    }

    private void addIterations(Step loop, LoopItems items) {
        if (loop.children().stream().allMatch(Step.Leaf.class::isInstance)) {
            spend((long) items.count() * loop.children().size());
            return;
        }
        for (int index = 0; index < items.count(); index++) {
            state.frames.add(
                    new ControlFrame.Iteration(loop.id(), index, items, ChunkedList.EMPTY, ClaimCheckValue.NOTHING));
            loop.children().forEach(this::add);
            state.frames.remove(state.frames.size() - 1);
        }
    }

    private JsonNode itemsIfKnown(Step.Loop loop) {
        try {
            return state.context.values().open(loop.items().fill(state.scope()));
        } catch (FailureException e) {
            return MissingNode.getInstance();
        }
    }

    private void spend(long executions) {
        left -= executions;
        if (left < 0) {
            throw state.limits().tooManyExecutions();
        }
    }
}
