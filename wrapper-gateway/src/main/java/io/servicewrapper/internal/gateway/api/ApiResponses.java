package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.internal.discovery.CheckResult;
import io.servicewrapper.internal.discovery.ServiceInfo;
import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.gateway.history.StepEventLog;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.Timestamps;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** The JSON of the routes' answers. */
final class ApiResponses {
    private ApiResponses() {}

    /** The summary with the record's fields, which take precedence. Steps combine the events and the record alike. */
    static JsonNode run(RunDetail run) {
        ObjectNode steps = Json.object();
        run.events().forEach(event -> note(steps, event));
        run.record()
                .steps()
                .forEachEntry((id, step) -> steps.withObjectProperty(id).setAll(Json.shallowCopy(step)));
        return run.summary()
                .toJson()
                .setAll(Json.shallowCopy(run.record().json()))
                .put("status", run.summary().status().spelling())
                .set("steps", steps);
    }

    static JsonNode findings(CheckResult findings) {
        ObjectNode json = Json.object().put("valid", findings.faults().isEmpty());
        json.putArray("faults")
                .addAll(findings.faults().stream().map(DocumentFault::toJson).toList());
        json.putArray("warnings")
                .addAll(findings.warnings().stream().map(DocumentFault::toJson).toList());
        return json;
    }

    static JsonNode services(List<ServiceInfo> services) {
        ObjectNode json = Json.object();
        json.putArray("items")
                .addAll(services.stream().map(ApiResponses::service).toList());
        return json;
    }

    private static void note(ObjectNode steps, StepEvent event) {
        // A task that was being retried has reached the cookbook that it calls.
        StepEventLog.beforeEachSlash(event.stepId())
                .filter(call -> steps.path(call).path("status").stringValue("").equals("retrying"))
                .forEach(steps::remove);
        if (event.kind() == StepEvent.Kind.RESUMED) {
            // No event tells of the end of a control step or a call that has waited, so it would seem to run for ever.
            steps.remove(event.stepId());
            return;
        }
        String status = event.kind() == StepEvent.Kind.STARTED
                ? "running"
                : event.kind().name().toLowerCase(Locale.ROOT);
        steps.withObjectProperty(event.stepId())
                .put("step_id", event.stepId())
                .put("status", status)
                .put("service", event.service())
                .put("operation", event.operation())
                .put("attempts", event.attempt())
                .put("updated_at", Timestamps.format(event.at()));
    }

    private static ObjectNode service(ServiceInfo service) {
        ObjectNode json = Json.object()
                .put("name", service.name())
                .put("up", !service.instances().isEmpty())
                .put("queue_depth", service.queueDepth());
        ArrayNode instances = json.putArray("instances");
        service.instances()
                .forEach(instance -> instances
                        .addObject()
                        .put("id", instance.id())
                        .put("version", instance.version())
                        .put("started_at", time(instance.startedAt()))
                        .put("last_seen", time(instance.lastSeen())));
        ArrayNode schedules = json.putArray("schedules");
        service.schedules()
                .forEach(schedule -> schedules
                        .addObject()
                        .put("operation", schedule.operation())
                        .put("name", schedule.name().isEmpty() ? null : schedule.name())
                        .put("cron", schedule.cron())
                        .put("zone", schedule.zone())
                        .put("catch_up", schedule.catchUp())
                        .put(
                                "last_firing",
                                schedule.lastFiring() == 0 ? null : Timestamps.format(schedule.lastFiring()))
                        .put("last_workflow_id", schedule.lastWorkflowId(service.name()))
                        .put(
                                "next_firing",
                                schedule.nextFiring() == 0 ? null : Timestamps.format(schedule.nextFiring())));
        ObjectNode operations = json.putObject("operations");
        service.operations()
                .forEach(operation -> operations
                        .putObject(operation.name())
                        .put("description", operation.description())
                        .put("default", operation.isDefault())
                        .put("mutates", operation.mutates())
                        .put("cookbook", operation.cookbook())
                        .set("input", Json.orNull(operation.input()))
                        .set("output", Json.orNull(operation.output())));
        return json;
    }

    private static String time(Instant instant) {
        return Timestamps.format(instant.toEpochMilli());
    }
}
