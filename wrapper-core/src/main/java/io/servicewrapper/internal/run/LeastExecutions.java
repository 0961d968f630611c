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
final class LeastExecutions {
    private final Strand strand;
    private long left;

    private LeastExecutions(Strand strand) {
        this.strand = strand.copy();
        this.left = strand.limits().stepExecutions() - strand.executions;
    }

    /** Fails if the step at the cursor cannot end within the limit. A fork has no items. */
    static void check(Strand strand, @Nullable Items items) {
        LeastExecutions count = new LeastExecutions(strand);
        Step step = strand.step();
        if (items == null) {
            step.children().forEach(count::add);
        } else {
            count.addIterations(step, items);
        }
    }

    private void add(Step step) {
        spend(1);
        // A step whose failure is caught may end at once, and of a choice's arms none need run.
        if (step.header().catches() || step instanceof Step.Choice) {
            return;
        }
        if (!(step instanceof Step.Loop loop)) {
            step.children().forEach(this::add);
            return;
        }
        JsonNode array = itemsIfKnown(loop);
        if (array.isArray() && !array.isEmpty()) {
            addIterations(loop, new Items(array.size(), 0, new Kept(array, null)));
        }
    }

    private void addIterations(Step loop, Items items) {
        if (loop.children().stream().allMatch(Step.Leaf.class::isInstance)) {
            spend((long) items.count() * loop.children().size());
            return;
        }
        for (int index = 0; index < items.count(); index++) {
            strand.frames.add(new Frame.Iteration(loop.id(), index, items, Journal.EMPTY, Kept.NOTHING));
            loop.children().forEach(this::add);
            strand.frames.remove(strand.frames.size() - 1);
        }
    }

    private JsonNode itemsIfKnown(Step.Loop loop) {
        try {
            return strand.world.values().open(loop.items().fill(strand.scope()));
        } catch (FailureException e) {
            return MissingNode.getInstance();
        }
    }

    private void spend(long executions) {
        left -= executions;
        if (left < 0) {
            throw strand.limits().tooManyExecutions();
        }
    }
}
