package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;

/**
 * Where a replay goes back to inside an exclusive step: just before the first step since its last write.
 *
 * @param depth how many frames lie outside it, and have not changed since
 * @param frames the others
 */
public record RewindPoint(
        @JsonProperty("depth") int depth,
        @JsonProperty("frames") List<ControlFrame> frames,
        @JsonProperty("step") String step,
        @JsonProperty("outputs") ClaimCheckValue outputs) {}
