package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import org.jspecify.annotations.Nullable;

/** A control step that is around the cursor, and what it must remember until it ends. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "is")
@JsonSubTypes({
    @JsonSubTypes.Type(value = Frame.InOrder.class, name = "in_order"),
    @JsonSubTypes.Type(value = Frame.Chosen.class, name = "chosen"),
    @JsonSubTypes.Type(value = Frame.Iteration.class, name = "iteration"),
    @JsonSubTypes.Type(value = Frame.Lane.class, name = "lane"),
    @JsonSubTypes.Type(value = Frame.Recovery.class, name = "recovery"),
    @JsonSubTypes.Type(value = Frame.Undoing.class, name = "undoing")
})
public sealed interface Frame {

    String step();

    /** Whether the frame names a value in the vault. */
    default boolean usesVault() {
        if (this instanceof Iteration loop) {
            return loop.items().data().name() != null
                    || loop.done().earlier() != null
                    || loop.outerOutputs().name() != null;
        }
        return (this instanceof Chosen chosen && chosen.value().name() != null)
                || (this instanceof Recovery recovery && recovery.error().name() != null);
    }

    /** In a group, or in a fork's join task. */
    record InOrder(@JsonProperty("step") String step) implements Frame {}

    /** In an arm of an {@code if} or a {@code switch}, picked by this value. */
    record Chosen(
            @JsonProperty("step") String step,
            @JsonProperty("arm") String arm,
            @JsonProperty("value") Kept value) implements Frame {}

    /** In the {@code on_error} step of a step that has failed with this error. */
    record Recovery(
            @JsonProperty("step") String step,
            @JsonProperty("error") Kept error) implements Frame {}

    /**
     * In a compensation, and then the only frame.
     *
     * @param cause why the run has failed
     * @param results of the compensations so far
     * @param replayed whether a replay is trying again those that had failed, and goes on once they have succeeded
     */
    record Undoing(
            @JsonProperty("undo") Undo undo,
            @JsonProperty("cause") Stop cause,
            @JsonProperty("results") Journal results,
            @JsonProperty("replayed") boolean replayed)
            implements Frame {
        @Override
        public String step() {
            return undo.step();
        }
    }

    /** In one unit of a loop or a fork: an item, or a branch. A unit starts with no outputs of its own. */
    sealed interface Unit extends Frame {

        /** The position of the item or the branch. */
        int unit();

        /** A fork has none. */
        @Nullable
        Items items();

        /** The units that this strand has finished, as {@code {unit, outputs}}. */
        Journal done();

        /** The outputs of the nested steps that had finished when the loop or the fork began. */
        Kept outerOutputs();
    }

    /** In a loop that takes one item after another. */
    record Iteration(
            @JsonProperty("step") String step,
            @JsonProperty("unit") int unit,
            @JsonProperty("items") Items items,
            @JsonProperty("done") Journal done,
            @JsonProperty("outer_outputs") Kept outerOutputs)
            implements Unit {}

    /**
     * In one of the strands that run at the same time. A fork has a lane for each branch. The lanes of a loop each take
     * the next free slot when they finish an item.
     *
     * @param slot the unit's position among those of the round
     */
    record Lane(
            @JsonProperty("step") String step,
            @JsonProperty("unit") int unit,
            @JsonProperty("round") Round round,
            @JsonProperty("lane") int lane,
            @JsonProperty("slot") int slot,
            @JsonProperty("done") Journal done)
            implements Unit {

        @Override
        public @Nullable Items items() {
            return round.items();
        }

        @Override
        public Kept outerOutputs() {
            return round.outer().outputs();
        }
    }
}
