package io.servicewrapper.internal.gateway.history;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.Timestamps;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A line in a list of runs.
 *
 * @param service that of the final record, or else of the latest step
 * @param tenantId JSON {@code null} if the run has none
 * @param startedAt the earliest time that is known of the run. Lists are ordered by it
 */
public record RunSummary(
        String workflowId,
        RunStatus status,
        @Nullable String service,
        @Nullable String stepId,
        JsonNode tenantId,
        Instant startedAt,
        @Nullable Instant endedAt,
        @Nullable String errorCode,
        @Nullable String error) {
    /** As every list and search shows it. */
    public ObjectNode toJson() {
        return Json.object()
                .put("workflow_id", workflowId)
                .put("status", status.spelling())
                .put("service", service)
                .put("step_id", stepId)
                .set("tenant_id", tenantId)
                .put("started_at", Timestamps.format(startedAt.toEpochMilli()))
                .put("ended_at", endedAt == null ? null : Timestamps.format(endedAt.toEpochMilli()))
                .put(
                        "duration_ms",
                        endedAt == null ? null : Long.valueOf(endedAt.toEpochMilli() - startedAt.toEpochMilli()))
                .put("error_code", errorCode)
                .put("error", error);
    }

    /** The service as filters compare it. An unknown one is the empty text. */
    String serviceText() {
        return requireNonNullElse(service, "");
    }
}
