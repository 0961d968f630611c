package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import org.jspecify.annotations.Nullable;

/** The innermost step in progress, and how far it has come. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "is")
@JsonSubTypes({
    @JsonSubTypes.Type(value = Cursor.Before.class, name = "before"),
    @JsonSubTypes.Type(value = Cursor.Attempt.class, name = "attempt"),
    @JsonSubTypes.Type(value = Cursor.Incomplete.class, name = "incomplete"),
    @JsonSubTypes.Type(value = Cursor.Waiting.class, name = "waiting"),
    @JsonSubTypes.Type(value = Cursor.End.class, name = "end"),
    @JsonSubTypes.Type(value = Cursor.Undone.class, name = "undone")
})
public sealed interface Cursor {

    String step();

    /** Tells apart the messages that one step may send. */
    default String stage() {
        return this instanceof Attempt ? "" : this instanceof Waiting ? "waiting" : "before";
    }

    /** Where a replay goes on. */
    default Cursor rewound() {
        return this instanceof Attempt || this instanceof Waiting ? new Before(step()) : this;
    }

    /** The step has not begun. */
    record Before(String step) implements Cursor {}

    /** The step is due for this attempt, counted from 1. */
    record Attempt(String step, int number) implements Cursor {}

    /**
     * A fork or a concurrent loop has joined with units left.
     *
     * @param round the number of its next round
     * @param finished an array of {@code {unit, outputs}}
     * @param halted an array of {@link LaneEnd.Halted}
     */
    record Incomplete(String step, int round, @Nullable Items items, Kept finished, Kept halted) implements Cursor {}

    /** The last step has finished, and only the cookbook's output is left to build. */
    record End(String step) implements Cursor {}

    /**
     * The step waits from {@code since} until {@code due}, or until the signal of that name, if it names one.
     *
     * @param woken when the ledger has ended the wait, or 0
     */
    record Waiting(
            String step, long since, long due, @Nullable String signal, long woken) implements Cursor {}

    /**
     * The run has failed at this top-level step and has been compensated, so it can only begin again.
     *
     * @param cause why it has failed, if a replay must first try some of its compensations again
     */
    record Undone(String step, @Nullable Stop cause) implements Cursor {}
}
