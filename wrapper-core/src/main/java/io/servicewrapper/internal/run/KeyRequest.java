package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;

/** What an exclusive step asks for, with its references resolved. */
public record KeyRequest(
        @JsonProperty("key") String key,
        @JsonProperty("limit") int limit,
        @JsonProperty("timeout_ms") long timeoutMillis) {}
