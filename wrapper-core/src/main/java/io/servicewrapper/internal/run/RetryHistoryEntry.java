package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.support.Json;
import tools.jackson.databind.JsonNode;

/** An entry of a step's {@code retry_history}. */
public record RetryHistoryEntry(
        @JsonProperty("step_id") String stepId,
        @JsonProperty("attempt") int attempt,
        @JsonProperty("error_code") String errorCode,
        @JsonProperty("error") String error,
        @JsonProperty("failed_at") String failedAt,
        @JsonProperty("delay_ms") long delayMs) {

    JsonNode toJson() {
        return Json.object()
                .put("step_id", stepId)
                .put("attempt", attempt)
                .put("error_code", errorCode)
                .put("error", error)
                .put("failed_at", failedAt)
                .put("delay_ms", delayMs);
    }
}
