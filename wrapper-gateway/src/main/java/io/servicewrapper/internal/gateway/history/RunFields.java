package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.cookbook.JsonReferenceLookup;
import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.gateway.history.search.SearchQuery;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.support.Json;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What a search sees of one run. The record is read only when a path leads into it. */
final class RunFields implements JsonReferenceLookup {
    static final SearchQuery.Fields KNOWN = new SearchQuery.Fields(
            Set.of("workflow_id", "status", "service", "step_id", "started_at", "ended_at", "error_code", "error"),
            Set.of("duration_ms"),
            Set.of(
                    "tenant_id",
                    "input",
                    "api_input",
                    "context",
                    "output",
                    "api_output",
                    "steps",
                    "correlation_id",
                    "workspace_id",
                    "person_id",
                    "tenant_uuid",
                    "error_type",
                    "status_code",
                    "details",
                    "attempts",
                    "compensations",
                    "current_step",
                    "completed_at",
                    "failed_at",
                    "cookbook"));

    private final RunStore store;
    private final StoredRun run;
    private final ObjectNode summary;
    private @Nullable FinalRecord record;

    RunFields(RunStore store, StoredRun run) {
        this.store = store;
        this.run = run;
        this.summary = run.state().summary().toJson();
    }

    static boolean needsRecord(Reference path) {
        return !KNOWN.texts().contains(path.root())
                && !KNOWN.numbers().contains(path.root())
                && !path.root().equals("tenant_id");
    }

    JsonNode summary() {
        return summary;
    }

    @Override
    public JsonNode find(Reference path) {
        return path.follow(root(path), 1, UnaryOperator.identity());
    }

    private JsonNode root(Reference path) {
        String name = path.root();
        if (!needsRecord(path)) {
            return summary.path(name);
        }

        return switch (name) {
            case "input", "api_input", "context" -> record().input();
            case "output" -> record().output();
            case "steps" ->
                record().steps().isMissingNode() ? byId(record().cookbook().path(name)) : record().steps();
            default ->
                KNOWN.others().contains(name)
                        ? record().json().path(name)
                        : record().input().path(name);
        };
    }

    private static JsonNode byId(JsonNode steps) {
        ObjectNode byId = Json.object();
        steps.forEach(step -> byId.set(step.path("step_id").stringValue(""), step));
        return byId;
    }

    private FinalRecord record() {
        if (record == null) {
            record = !run.state().status().isFinal()
                    ? FinalRecord.NONE
                    : Optional.ofNullable(run.document())
                            .or(() -> store.find(run.key()).map(StoredRun::document))
                            .map(ReceivedRecord::read)
                            .orElse(FinalRecord.NONE);
        }
        return record;
    }
}
