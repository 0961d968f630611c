package io.servicewrapper.internal.discovery;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import tools.jackson.databind.JsonNode;

/**
 * What an operation's contract tells other services. Its input and output are JSON Schemas.
 *
 * @param cookbook whether it is a shipped cookbook. A reader of 0.1.0 takes that for any other operation
 * @param certainCalls the operations that such a cookbook calls whenever none of its steps fails
 */
public record OperationInfo(
        @JsonProperty("name") String name,
        @JsonProperty("description") String description,
        @JsonProperty("is_default") boolean isDefault,
        @JsonProperty("mutates") boolean mutates,
        @JsonProperty("input") JsonNode input,
        @JsonProperty("output") JsonNode output,
        @JsonProperty("cookbook") boolean cookbook,
        @JsonProperty("certain_calls") List<Call> certainCalls) {

    /** An operation of a service. */
    public record Call(
            @JsonProperty("service") String service,
            @JsonProperty("operation") String operation) {

        @Override
        public String toString() {
            return service + "/" + operation;
        }
    }
}
