package io.servicewrapper.internal.message;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.run.InDoubtWrite;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.StepFailure;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.Timestamps;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/** Writes runs in the full message form, and their final records. */
public final class RunWriter {

    private static final int MAX_COMPENSATION_ERRORS = 100;

    private RunWriter() {}

    public static ObjectNode message(Run run) {
        JsonNode cookbook = run.progress().parked() == null ? withProgress(run) : addProgress(Json.object(), run);
        return fullForm(run.ids(), run.cookbook().id(run.top()), cookbook);
    }

    public static ObjectNode fullForm(RunIds ids, String currentStep, JsonNode cookbook) {
        return ids.toJson().put("current_step", currentStep).set("cookbook", cookbook);
    }

    public static ObjectNode completed(Run run, JsonNode output, String evaluatedBy, long now) {
        Cookbook cookbook = run.cookbook();
        JsonNode steps = cookbook.document().path("steps");
        ObjectNode byId = Json.object();
        for (int i = 0; i < cookbook.size(); i++) {
            byId.set(cookbook.id(i), steps.path(i));
        }
        JsonNode delivery = cookbook.document().path("delivery");
        return recordIds(run)
                .toJson()
                .put("status", "completed")
                .put("service", steps.path(run.top()).path("service").stringValue(evaluatedBy))
                .put("step_id", cookbook.id(run.top()))
                .put("step_index", run.top())
                .set("api_output", output)
                .set("steps", byId)
                .set("cookbook", cookbook.document())
                .set("delivery", Json.absent(delivery) ? Json.object().put("handler", "none") : delivery)
                .put("completed_at", Timestamps.format(now));
    }

    public static ObjectNode failed(Run run, StepFailure stop, List<JsonNode> compensations, long now) {
        Run editable = run.at(run.ledger().edited(run.ledger().showsWrite()).withCorrelationId(null));
        ObjectNode record = failed(
                recordIds(run), StringNode.valueOf(run.cookbook().id(run.top())), stop, withProgress(editable), now);
        return listCompensations(record, compensations);
    }

    /**
     * Lists as failed the compensations that a run owes and will never run, since its state is gone or its message cannot
     * be read. Those that it had left in the store cannot be named, and stand as one with no {@code step_id}.
     */
    public static ObjectNode listOwed(ObjectNode record, JsonNode progress, Failure failure) {
        List<JsonNode> lists = new ArrayList<>();
        progress.path("frames").forEach(frame -> lists.add(frame.at("/round/outer/owed")));
        lists.add(progress.at("/gathered/owed"));
        List<JsonNode> undos = new ArrayList<>();
        for (JsonNode list : lists) {
            if (list.has("earlier")) {
                undos.add(MissingNode.getInstance());
            }
            list.path("recent").forEach(undos::add);
        }
        progress.path("frames").path(0).path("undo").asOptional().ifPresent(undos::add);
        Collections.reverse(undos);
        return listCompensations(
                record,
                undos.stream()
                        .<JsonNode>map(undo -> Json.object()
                                .put("step_id", undo.path("step").stringValue(null))
                                .put("status", "failed")
                                .put("error_code", failure.code())
                                .put("error", "It was never run, so undo the task by hand"))
                        .toList());
    }

    private static ObjectNode listCompensations(ObjectNode record, List<JsonNode> compensations) {
        for (JsonNode result : compensations) {
            record.withArrayProperty("compensations")
                    .add(Json.shallowCopy(result).retain("step_id", "status"));
            if (result.has("error") && record.path("compensation_errors").size() < MAX_COMPENSATION_ERRORS) {
                record.withArrayProperty("compensation_errors")
                        .add(Json.shallowCopy(result).without("status"));
            }
        }
        return record;
    }

    /** The record of a cookbook that was refused before any step ran. Mended, it can be sent again. */
    public static ObjectNode refused(MessageEnvelope envelope, StepFailure stop, long now) {
        ObjectNode cookbook = envelope.withProgress(envelope.cookbook());
        return failed(envelope.ids(), Json.orNull(envelope.currentStep()), stop, cookbook, now);
    }

    /** The record of a message that could not be made a run, with a descriptor of its bytes. */
    public static ObjectNode unreadable(RunIds ids, StepFailure stop, JsonNode original, long now) {
        return failed(ids, NullNode.getInstance(), stop, NullNode.getInstance(), now)
                .set("original", original);
    }

    private static ObjectNode failed(RunIds ids, JsonNode currentStep, StepFailure stop, JsonNode cookbook, long now) {
        Failure failure = stop.failure();
        return ids.toJson()
                .put("status", "failed")
                .set("current_step", currentStep)
                .put("step_id", stop.stepId())
                .put("service", stop.service())
                .setAll(failure.toJson())
                .put("attempts", stop.attempts())
                .set("cookbook", cookbook)
                .put("failed_at", Timestamps.format(now));
    }

    private static ObjectNode withProgress(Run run) {
        return addProgress(Json.shallowCopy(run.cookbook().document()), run);
    }

    private static ObjectNode addProgress(ObjectNode cookbook, Run run) {
        return cookbook.putPOJO("_run", run.progress()).set(LedgerPositionCodec.KEY, LedgerPositionCodec.write(run));
    }

    /** A final record carries the correlation id of whoever submitted this copy. */
    public static RunIds recordIds(Run run) {
        String own = run.ledger().correlationId();
        return own == null ? run.ids() : run.ids().correlatedBy(own);
    }

    /** Adds {@code in_doubt} to a final record, unless no write is. */
    public static ObjectNode listDoubts(ObjectNode record, List<InDoubtWrite> doubts) {
        doubts.forEach(doubt -> record.withArrayProperty("in_doubt")
                .addObject()
                .put("step_id", doubt.step())
                .put("idempotency_key", doubt.key()));
        return record;
    }
}
