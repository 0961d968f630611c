package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.support.StableHash;
import org.jspecify.annotations.Nullable;

/**
 * What a run carries about its writes, since a cache on another instance does not hear of them.
 *
 * @param mark changes with each write and each wait
 * @param unpurged whether the run has moved on from a write whose purge was still owed
 * @param waited whether the run has waited, so that something could change
 */
public record WriteMarker(
        @JsonProperty("mark") String mark,
        @JsonProperty("unpurged") boolean unpurged,
        @JsonProperty("waited") boolean waited) {

    public static WriteMarker orNone(@Nullable WriteMarker writes) {
        return writes == null ? new WriteMarker("", false, false) : writes;
    }

    WriteMarker then(WriteMarker later) {
        return new WriteMarker(StableHash.of(mark, later.mark), unpurged || later.unpurged, waited || later.waited);
    }
}
