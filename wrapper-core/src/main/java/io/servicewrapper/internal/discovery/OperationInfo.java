package io.servicewrapper.internal.discovery;

import com.fasterxml.jackson.annotation.JsonProperty;
import tools.jackson.databind.JsonNode;

/** What an operation's contract tells other services. Its input and output are JSON Schemas. */
public record OperationInfo(
        @JsonProperty("name") String name,
        @JsonProperty("description") String description,
        @JsonProperty("is_default") boolean isDefault,
        @JsonProperty("mutates") boolean mutates,
        @JsonProperty("input") JsonNode input,
        @JsonProperty("output") JsonNode output) {}
