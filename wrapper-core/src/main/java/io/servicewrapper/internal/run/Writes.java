package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.json.Hashes;
import org.jspecify.annotations.Nullable;

/**
 * What a run carries about its writes, since a cache on another instance does not hear of them.
 *
 * @param mark changes with each write and each wait
 * @param unpurged whether the run has moved on from a write whose purge was still owed
 * @param waited whether the run has waited, so that something could change
 */
public record Writes(
        @JsonProperty("mark") String mark,
        @JsonProperty("unpurged") boolean unpurged,
        @JsonProperty("waited") boolean waited) {

    public static Writes orNone(@Nullable Writes writes) {
        return writes == null ? new Writes("", false, false) : writes;
    }

    Writes then(Writes later) {
        return new Writes(Hashes.of(mark, later.mark), unpurged || later.unpurged, waited || later.waited);
    }
}
