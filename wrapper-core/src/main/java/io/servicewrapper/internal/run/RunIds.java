package io.servicewrapper.internal.run;

import io.servicewrapper.internal.support.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Whose run it is. The last four keep their JSON type, and are JSON {@code null} when not given. */
public record RunIds(
        String workflowId,
        String correlationId,
        JsonNode tenantId,
        JsonNode workspaceId,
        JsonNode personId,
        JsonNode tenantUuid) {

    public RunIds correlatedBy(String id) {
        return new RunIds(workflowId, id, tenantId, workspaceId, personId, tenantUuid);
    }

    public RunIds inWorkspace(JsonNode id) {
        return new RunIds(workflowId, correlationId, tenantId, id, personId, tenantUuid);
    }

    /** A new object with these ids, as every message and record begins. */
    public ObjectNode toJson() {
        ObjectNode json = Json.object()
                .put("workflow_id", workflowId)
                .put("correlation_id", correlationId)
                .set("tenant_id", tenantId)
                .set("workspace_id", workspaceId)
                .set("person_id", personId);
        return tenantUuid.isNull() ? json : json.set("tenant_uuid", tenantUuid);
    }
}
