package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * One fan-out of a fork or a concurrent loop, up to its join. The first round covers all units. A replay, or copies of
 * a lane that disagreed on a failure, start another for the units that are left.
 *
 * @param slots how many units the round covers
 * @param units their positions, or nothing if it covers all
 * @param finished the units of earlier rounds, as {@code {unit, outputs}}
 * @param outer what the run had gathered before, to which the join adds what the lanes gather
 */
public record FanOutRound(
        @JsonProperty("number") int number,
        @JsonProperty("lanes") int lanes,
        @JsonProperty("slots") int slots,
        @JsonProperty("units") ClaimCheckValue units,
        @JsonProperty("finished") ClaimCheckValue finished,
        @JsonProperty("items") @Nullable LoopItems items,
        @JsonProperty("outer") RunData outer) {}
