package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A control step that is around the cursor, and what it must remember until it ends. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "is")
@JsonSubTypes({
    @JsonSubTypes.Type(value = ControlFrame.InOrder.class, name = "in_order"),
    @JsonSubTypes.Type(value = ControlFrame.Chosen.class, name = "chosen"),
    @JsonSubTypes.Type(value = ControlFrame.Iteration.class, name = "iteration"),
    @JsonSubTypes.Type(value = ControlFrame.Lane.class, name = "lane"),
    @JsonSubTypes.Type(value = ControlFrame.Repetition.class, name = "repetition"),
    @JsonSubTypes.Type(value = ControlFrame.Call.class, name = "call"),
    @JsonSubTypes.Type(value = ControlFrame.Holding.class, name = "holding"),
    @JsonSubTypes.Type(value = ControlFrame.Recovery.class, name = "recovery"),
    @JsonSubTypes.Type(value = ControlFrame.Undoing.class, name = "undoing")
})
public sealed interface ControlFrame {

    String step();

    /** Whether the frame names a value in the claim-check store. */
    default boolean usesClaimChecks() {
        if (this instanceof Iteration loop) {
            return loop.items().data().name() != null
                    || loop.done().earlier() != null
                    || loop.outerOutputs().name() != null;
        }
        if (this instanceof Repetition repeat) {
            return repeat.previous().name() != null || repeat.outerOutputs().name() != null;
        }
        if (this instanceof Call call) {
            return call.input().name() != null || call.outerOutputs().name() != null;
        }
        return (this instanceof Chosen chosen && chosen.value().name() != null)
                || (this instanceof Recovery recovery && recovery.error().name() != null);
    }

    /** In a group, or in a fork's join task. */
    record InOrder(@JsonProperty("step") String step) implements ControlFrame {}

    /** In an arm of an {@code if} or a {@code switch}, picked by this value. */
    record Chosen(
            @JsonProperty("step") String step,
            @JsonProperty("arm") String arm,
            @JsonProperty("value") ClaimCheckValue value)
            implements ControlFrame {}

    /** In the {@code on_error} step of a step that has failed with this error. */
    record Recovery(
            @JsonProperty("step") String step,
            @JsonProperty("error") ClaimCheckValue error) implements ControlFrame {}

    /**
     * In a compensation, and then the outermost frame.
     *
     * @param cause why the run has failed
     * @param results of the compensations so far
     * @param replayed whether a replay is trying again those that had failed, and goes on once they have succeeded
     */
    record Undoing(
            @JsonProperty("undo") OwedCompensation undo,
            @JsonProperty("cause") StepFailure cause,
            @JsonProperty("results") ChunkedList results,
            @JsonProperty("replayed") boolean replayed)
            implements ControlFrame {
        @Override
        public String step() {
            return undo.step();
        }
    }

    /**
     * In an exclusive step. It lies outside the step's other frame, if that has one.
     *
     * @param claim null until the run has the key, and again after it has failed
     */
    record Holding(
            @JsonProperty("step") String step,
            @JsonProperty("request") KeyRequest request,
            @JsonProperty("claim") @Nullable KeyClaim claim)
            implements ControlFrame {
        Holding with(@Nullable KeyClaim other) {
            return new Holding(step, request, other);
        }
    }

    /** In steps that start with no outputs of their own. */
    sealed interface Scope extends ControlFrame {
        /** The outputs of the nested steps that had finished when this frame's step began. */
        ClaimCheckValue outerOutputs();
    }

    /**
     * In the shipped cookbook that a task calls. The ids of all frames inside it, and that of the cursor, are that cookbook's.
     *
     * @param text see {@link ShippedCookbook#text}
     * @param input what has passed its contract
     * @param givenHash of the input as the task gave it, by which a replay knows whether it was mended
     * @param workspace the one that this task or a call around it names, if any does
     */
    record Call(
            @JsonProperty("step") String step,
            @JsonProperty("text") String text,
            @JsonProperty("input") ClaimCheckValue input,
            @JsonProperty("given_hash") String givenHash,
            @JsonProperty("workspace") @Nullable JsonNode workspace,
            @JsonProperty("outer_outputs") ClaimCheckValue outerOutputs)
            implements Scope {
        public ShippedCookbook called() {
            return ShippedCookbook.of(text);
        }
    }

    /**
     * In a {@code while} or an {@code until} step. Between two iterations the cursor is on that step itself, and the run still
     * has the outputs of the one that has ended.
     *
     * @param index of the latest iteration to begin, or -1
     * @param first the index from which {@code max_iterations} counts. A replay moves it on
     * @param previous the outputs of the iteration before
     */
    record Repetition(
            @JsonProperty("step") String step,
            @JsonProperty("index") int index,
            @JsonProperty("first") int first,
            @JsonProperty("previous") ClaimCheckValue previous,
            @JsonProperty("outer_outputs") ClaimCheckValue outerOutputs)
            implements Scope {}

    /** In one unit of a loop or a fork: an item, or a branch. */
    sealed interface Unit extends Scope {

        /** The position of the item or the branch. */
        int unit();

        /** A fork has none. */
        @Nullable
        LoopItems items();

        /** The units that this run or lane has finished, as {@code {unit, outputs}}. */
        ChunkedList done();
    }

    /** In a loop that takes one item after another. */
    record Iteration(
            @JsonProperty("step") String step,
            @JsonProperty("unit") int unit,
            @JsonProperty("items") LoopItems items,
            @JsonProperty("done") ChunkedList done,
            @JsonProperty("outer_outputs") ClaimCheckValue outerOutputs)
            implements Unit {}

    /**
     * In one of the lanes that run at the same time. A fork has a lane for each branch. The lanes of a loop each take
     * the next free slot when they finish an item.
     *
     * @param slot the unit's position among those of the round. If it was claimed in a range, this is instead the
     *     round's number of slots plus the first slot of the next range
     */
    record Lane(
            @JsonProperty("step") String step,
            @JsonProperty("unit") int unit,
            @JsonProperty("round") FanOutRound round,
            @JsonProperty("lane") int lane,
            @JsonProperty("slot") int slot,
            @JsonProperty("done") ChunkedList done)
            implements Unit {

        @Override
        public @Nullable LoopItems items() {
            return round.items();
        }

        @Override
        public ClaimCheckValue outerOutputs() {
            return round.outer().outputs();
        }
    }
}
