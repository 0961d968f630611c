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
        @JsonProperty("done") Journal done,
        @JsonProperty("halted") @Nullable Halted halted,
        @JsonProperty("gathered") Gathered gathered,
        @JsonProperty("retries") List<Retry> retries,
        @JsonProperty("deadline") long deadline,
        @JsonProperty("owes") int owes) {
    /** This end with the compensations of a copy of the lane that got further. */
    public LaneEnd owingAs(LaneEnd ahead) {
        Gathered more = new Gathered(
                gathered.outputs(),
                gathered.executions(),
                ahead.gathered.secrets(),
                ahead.gathered.owed(),
                gathered.writes(),
                ahead.gathered.history());
        return ahead.owes > owes ? new LaneEnd(done, halted, more, retries, deadline, ahead.owes) : this;
    }

    /** A failed unit, with the position inside it from which a replay goes on. */
    public record Halted(
            @JsonProperty("unit") int unit,
            @JsonProperty("stop") Stop stop,
            @JsonProperty("frames") List<Frame> frames,
            @JsonProperty("cursor") Cursor cursor,
            @JsonProperty("outputs") Kept outputs) {}
}
