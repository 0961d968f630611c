package io.servicewrapper.internal.gateway.history;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.discovery.StepEvent;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A {@link StepEvent} in the history's format, whose names differ from those that it has on the broker. */
record StoredStepEvent(
        @JsonProperty("workflowId") String workflowId,
        @JsonProperty("tenantId") JsonNode tenantId,
        @JsonProperty("generation") int generation,
        @JsonProperty("stepId") String stepId,
        @JsonProperty("units") String units,
        @JsonProperty("kind") StepEvent.Kind kind,
        @JsonProperty("service") String service,
        @JsonProperty("operation") @Nullable String operation,
        @JsonProperty("attempt") int attempt,
        @JsonProperty("at") long at,
        @JsonProperty("millis") long millis,
        @JsonProperty("detail") @Nullable String detail) {

    static StoredStepEvent of(StepEvent event) {
        return new StoredStepEvent(
                event.workflowId(),
                event.tenantId(),
                event.generation(),
                event.stepId(),
                event.units(),
                event.kind(),
                event.service(),
                event.operation(),
                event.attempt(),
                event.at(),
                event.millis(),
                event.detail());
    }

    /** The event with these ids. The history keeps a run's ids once, and not in each event. */
    StepEvent event(String runId, JsonNode runTenantId) {
        return new StepEvent(
                runId, runTenantId, generation, stepId, units, kind, service, operation, attempt, at, millis, detail);
    }
}
