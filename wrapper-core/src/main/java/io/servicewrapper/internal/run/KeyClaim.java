package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;

/** One step's place among the holders of a key, or among those that wait for it. Every copy of the run has the same id for it. */
public record KeyClaim(
        @JsonProperty("key") String key, @JsonProperty("id") String id) {}
