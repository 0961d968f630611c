package io.servicewrapper.internal.state;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.run.LaneEnd;
import io.servicewrapper.internal.run.OpenWrite;
import io.servicewrapper.internal.run.StepFailure;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** What an entry of a ledger settles, beside the run's state. It tells every copy what to do next. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "is")
@JsonSubTypes({
    @JsonSubTypes.Type(value = LedgerDecision.Proceed.class, name = "proceed"),
    @JsonSubTypes.Type(value = LedgerDecision.Call.class, name = "call"),
    @JsonSubTypes.Type(value = LedgerDecision.Outcome.class, name = "outcome"),
    @JsonSubTypes.Type(value = LedgerDecision.HandOver.class, name = "hand_over"),
    @JsonSubTypes.Type(value = LedgerDecision.Split.class, name = "split"),
    @JsonSubTypes.Type(value = LedgerDecision.Arrive.class, name = "arrive"),
    @JsonSubTypes.Type(value = LedgerDecision.Park.class, name = "park"),
    @JsonSubTypes.Type(value = LedgerDecision.Dispatch.class, name = "dispatch"),
    @JsonSubTypes.Type(value = LedgerDecision.Compensate.class, name = "compensate"),
    @JsonSubTypes.Type(value = LedgerDecision.Complete.class, name = "complete"),
    @JsonSubTypes.Type(value = LedgerDecision.Fail.class, name = "fail")
})
public sealed interface LedgerDecision {
    /** Whether the run or the lane has ended here. Only a replay comes after it. */
    default boolean ends() {
        return this instanceof Complete || this instanceof Fail || this instanceof Arrive;
    }

    /** Go on from this state: that of a replay, of a run that has woken or given up a key, or of a write that was not called after all. */
    record Proceed() implements LedgerDecision {}

    /** The write at the cursor has begun. */
    record Call(@JsonProperty("write") OpenWrite write) implements LedgerDecision {}

    /** An attempt at the write at this position has ended, with the event that is pending in the state. */
    record Outcome(
            @JsonProperty("position") String position,
            @JsonProperty("succeeded") boolean succeeded) implements LedgerDecision {}

    /**
     * The run goes to a service that is not known to keep the ledger, and that may end the run without an entry.
     *
     * @param served whether its queue had a consumer. Only a run that nobody has taken may be ended from outside
     * @param holdsKeys whether it holds exclusive keys, which such a service would never free
     */
    record HandOver(
            @JsonProperty("service") String service,
            @JsonProperty("served") boolean served,
            @JsonProperty("holds_keys") boolean holdsKeys)
            implements LedgerDecision {}

    /** The fork or the loop at the cursor goes into its lanes. The next entry comes after their join. */
    record Split() implements LedgerDecision {}

    /** The lane has ended. */
    record Arrive(@JsonProperty("end") LaneEnd end) implements LedgerDecision {}

    /** The run waits in the store, until {@code due} at the latest. */
    record Park(@JsonProperty("due") long due) implements LedgerDecision {}

    /**
     * The run is with the user's dispatcher, and has no deadline. The next entry settles what it has come back with.
     *
     * @param timeLeft what was left of its timeout in milliseconds, or 0 if it has none
     * @param step the step that takes the result
     * @param after when the step before that one ended, which tells this request from others under the workflow id
     */
    record Dispatch(
            @JsonProperty("time_left") long timeLeft,
            @JsonProperty("step") String step,
            @JsonProperty("after") String after)
            implements LedgerDecision {

        /** The deadline of the run if it comes back now. */
        public long deadline(long now) {
            return timeLeft == 0 ? 0 : now + timeLeft;
        }
    }

    /** The run has failed, and the cursor is on the first of the compensations that it owes. */
    record Compensate() implements LedgerDecision {}

    /** The run has completed, and that service has built its output. */
    record Complete(
            @JsonProperty("output") JsonNode output,
            @JsonProperty("service") String service) implements LedgerDecision {}

    record Fail(
            @JsonProperty("stop") StepFailure stop,
            @JsonProperty("compensations") List<JsonNode> compensations) implements LedgerDecision {
        /** Whether the same run, sent again, tries the failed step again. */
        public boolean provisional() {
            return compensations.isEmpty() && !stop.failure().is(ErrorCode.CANCELLED);
        }
    }
}
