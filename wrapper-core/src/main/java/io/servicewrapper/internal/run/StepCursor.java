package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import org.jspecify.annotations.Nullable;

/** The innermost step in progress, and how far it has come. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "is")
@JsonSubTypes({
    @JsonSubTypes.Type(value = StepCursor.Before.class, name = "before"),
    @JsonSubTypes.Type(value = StepCursor.Attempt.class, name = "attempt"),
    @JsonSubTypes.Type(value = StepCursor.Incomplete.class, name = "incomplete"),
    @JsonSubTypes.Type(value = StepCursor.Waiting.class, name = "waiting"),
    @JsonSubTypes.Type(value = StepCursor.End.class, name = "end"),
    @JsonSubTypes.Type(value = StepCursor.Undone.class, name = "undone")
})
public sealed interface StepCursor {

    String step();

    /** Tells apart the messages that one step may send. */
    default String stage() {
        if (this instanceof Waiting waiting && waiting.key() != null) {
            return "key-" + waiting.key().depth();
        }
        return this instanceof Attempt ? "" : this instanceof Waiting ? "waiting" : "before";
    }

    /** Where a replay goes on. */
    default StepCursor rewound() {
        return this instanceof Attempt || this instanceof Waiting ? new Before(step()) : this;
    }

    /** The step has not begun. */
    record Before(@JsonProperty("step") String step) implements StepCursor {}

    /** The step is due for this attempt, counted from 1. */
    record Attempt(
            @JsonProperty("step") String step,
            @JsonProperty("number") int number) implements StepCursor {}

    /**
     * A fork or a concurrent loop has joined with units left.
     *
     * @param round the number of its next round
     * @param finished an array of {@code {unit, outputs}}
     * @param halted an array of {@link LaneEnd.Halted}
     */
    record Incomplete(
            @JsonProperty("step") String step,
            @JsonProperty("round") int round,
            @JsonProperty("items") @Nullable LoopItems items,
            @JsonProperty("finished") ClaimCheckValue finished,
            @JsonProperty("halted") ClaimCheckValue halted)
            implements StepCursor {}

    /** The last step has finished, and only the cookbook's output is left to build. That may be a called cookbook. */
    record End(@JsonProperty("step") String step) implements StepCursor {}

    /**
     * The step waits from {@code since} until {@code due}, or until the signal of that name, if it names one.
     *
     * @param woken when the ledger has ended the wait, or 0
     * @param key what it waits for, if that is a key
     */
    record Waiting(
            @JsonProperty("step") String step,
            @JsonProperty("since") long since,
            @JsonProperty("due") long due,
            @JsonProperty("signal") @Nullable String signal,
            @JsonProperty("woken") long woken,
            @JsonProperty("key") @Nullable KeyWait key)
            implements StepCursor {}

    /**
     * The wait for the key of the {@link ControlFrame.Holding} at that depth.
     *
     * @param then where the run goes on once it has the key
     */
    record KeyWait(
            @JsonProperty("claim") KeyClaim claim,
            @JsonProperty("limit") int limit,
            @JsonProperty("depth") int depth,
            @JsonProperty("then") StepCursor then) {}

    /**
     * The run has failed at this top-level step and has been compensated, so it can only begin again.
     *
     * @param cause why it has failed, if a replay must first try some of its compensations again
     */
    record Undone(
            @JsonProperty("step") String step,
            @JsonProperty("cause") @Nullable StepFailure cause) implements StepCursor {}
}
