package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;

/**
 * The items of a loop.
 *
 * @param data the array itself, or if {@code perChunk} is not 0, the names of its chunks
 */
public record LoopItems(
        @JsonProperty("count") int count,
        @JsonProperty("per_chunk") int perChunk,
        @JsonProperty("data") ClaimCheckValue data) {}
