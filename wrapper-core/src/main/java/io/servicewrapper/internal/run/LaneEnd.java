package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a lane leaves at its join.
 *
 * @param done its finished units
 * @param halted the unit at which it failed, if it did
 * @param deadline the run's, put off by the time for which this lane has waited
 * @param owes how many compensations it has gathered
 */
public record LaneEnd(
        @JsonProperty("done") ChunkedList done,
        @JsonProperty("halted") @Nullable Halted halted,
        @JsonProperty("gathered") RunData gathered,
        @JsonProperty("retries") List<RetryHistoryEntry> retries,
        @JsonProperty("deadline") long deadline,
        @JsonProperty("owes") int owes) {
    /** This end with the compensations of a copy of the lane that got further. */
    public LaneEnd owingAs(LaneEnd ahead) {
        RunData more = new RunData(
                gathered.outputs(),
                gathered.executions(),
                ahead.gathered.secrets(),
                ahead.gathered.owed(),
                gathered.writes(),
                ahead.gathered.history(),
                gathered.warnings(),
                gathered.composition());
        return ahead.owes > owes ? new LaneEnd(done, halted, more, retries, deadline, ahead.owes) : this;
    }

    /** A failed unit, with the position inside it from which a replay goes on. */
    public record Halted(
            @JsonProperty("unit") int unit,
            @JsonProperty("stop") StepFailure stop,
            @JsonProperty("frames") List<ControlFrame> frames,
            @JsonProperty("cursor") StepCursor cursor,
            @JsonProperty("outputs") ClaimCheckValue outputs,
            @JsonProperty("rewind") @Nullable RewindPoint rewind) {}
}
