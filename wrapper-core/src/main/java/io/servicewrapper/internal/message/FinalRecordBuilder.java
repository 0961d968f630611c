package io.servicewrapper.internal.message;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.run.InDoubtWrite;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.StepFailure;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.Timestamps;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/** Makes a {@link FinalRecord}. The order in which its keys are written is part of the format. */
public final class FinalRecordBuilder {
    private static final int MAX_COMPENSATION_ERRORS = 100;
    /** What the shortest {@code _execution} adds to a step. */
    private static final int LEAST_EXECUTION_BYTES = 150;

    private final ObjectNode json;

    private FinalRecordBuilder(ObjectNode json) {
        this.json = json;
    }

    public FinalRecord build() {
        return new FinalRecord(json);
    }

    public static FinalRecordBuilder completed(Run run, JsonNode output, String evaluatedBy, long now) {
        return new FinalRecordBuilder(
                upTo(run, run.top(), "completed", output, evaluatedBy).put("completed_at", Timestamps.format(now)));
    }

    /** The request for delivery. It has the form of a completed record, with the progress that the run goes on from. */
    public static FinalRecordBuilder soFar(Run run, String evaluatedBy) {
        int last = run.top() - 1;
        return new FinalRecordBuilder(
                upTo(run, last, "delivery_requested", Json.orNull(run.cookbook().output(last)), evaluatedBy)
                        .set("cookbook", RunWriter.withProgress(run))
                        .put("current_step", run.cookbook().id(run.top()))
                        .put("requested_at", Timestamps.format(run.ledger().at())));
    }

    private static ObjectNode upTo(Run run, int last, String status, JsonNode output, String evaluatedBy) {
        Cookbook cookbook = run.cookbook();
        JsonNode steps = cookbook.document().path("steps");
        ObjectNode byId = Json.object();
        for (int i = 0; i <= last; i++) {
            byId.set(cookbook.id(i), steps.path(i));
        }
        JsonNode delivery = cookbook.document().path("delivery");
        return ids(run).toJson()
                .put("status", status)
                .put("service", steps.path(last).path("service").stringValue(evaluatedBy))
                .put("step_id", cookbook.id(last))
                .put("step_index", last)
                .set("api_output", output)
                .set("steps", byId)
                .set("cookbook", cookbook.document())
                .set("delivery", Json.absent(delivery) ? Json.object().put("handler", "none") : delivery);
    }

    /**
     * The least size of an unredacted completed record, for a run that begins at the top-level step {@code top}. It
     * counts no input and no output, since those can be left in the store.
     */
    public static long leastCompletedBytes(Cookbook cookbook, int top) {
        ObjectNode document = cookbook.document();
        long steps = document.path("steps")
                .valueStream()
                .mapToLong(step -> Json.bytes(Json.shallowCopy(step).without("output")).length)
                .sum();
        long executions = (long) LEAST_EXECUTION_BYTES * (cookbook.size() - top);
        long rest = Json.bytes(Json.shallowCopy(document).without(List.of("steps", "api_input"))).length;
        long delivery = Json.absent(document.path("delivery")) ? 0 : Json.bytes(document.path("delivery")).length;
        return 2 * (steps + executions) + rest + delivery;
    }

    public static FinalRecordBuilder failed(Run run, StepFailure stop, List<JsonNode> compensations, long now) {
        Run editable = run.at(run.ledger().edited(run.ledger().showsWrite()).withCorrelationId(null));
        JsonNode currentStep = StringNode.valueOf(run.cookbook().id(run.top()));
        return new FinalRecordBuilder(failure(ids(run), currentStep, stop, RunWriter.withProgress(editable), now))
                .addCompensations(compensations);
    }

    /** The record of a cookbook that was refused before any step ran. Once corrected, it can be sent again. */
    public static FinalRecordBuilder refused(MessageEnvelope envelope, StepFailure stop, long now) {
        ObjectNode cookbook = envelope.withProgress(envelope.cookbook());
        return new FinalRecordBuilder(
                failure(envelope.ids(), Json.orNull(envelope.currentStep()), stop, cookbook, now));
    }

    /** The record of a message that could not be made a run, with a descriptor of its bytes. */
    public static FinalRecordBuilder unreadable(RunIds ids, StepFailure stop, JsonNode original, long now) {
        JsonNode none = NullNode.getInstance();
        return new FinalRecordBuilder(failure(ids, none, stop, none, now).set("original", original));
    }

    /** Stands in for bytes on a queue of final records that hold no JSON object. */
    public static FinalRecordBuilder malformed(byte[] bytes) {
        Failure failure = ErrorCode.MALFORMED_MESSAGE.failure(
                "The final record is not a JSON object. Its bytes are in original_base64");
        return new FinalRecordBuilder(markFailed(failure.toJson())
                .put("original_base64", Base64.getEncoder().encodeToString(bytes)));
    }

    private static ObjectNode failure(RunIds ids, JsonNode currentStep, StepFailure stop, JsonNode cookbook, long now) {
        ObjectNode record =
                markFailed(ids.toJson()).set("current_step", currentStep).put("step_id", stop.stepId());
        if (stop.innerStepId() != null) {
            record.put("inner_step_id", stop.innerStepId());
        }
        return record.put("service", stop.service())
                .setAll(stop.failure().toJson())
                .put("attempts", stop.attempts())
                .set("cookbook", cookbook)
                .put("failed_at", Timestamps.format(now));
    }

    /** Sets the status of a failed record. A service takes a message with that status for a replay. */
    public static ObjectNode markFailed(ObjectNode message) {
        return message.put("status", "failed");
    }

    /** A final record carries the correlation id of whoever submitted this copy of the run. */
    public static RunIds ids(Run run) {
        String own = run.ledger().correlationId();
        return own == null ? run.ids() : run.ids().correlatedBy(own);
    }

    /** Adds the writes whose outcome is unknown. */
    public FinalRecordBuilder addInDoubt(List<InDoubtWrite> writes) {
        writes.forEach(write -> json.withArrayProperty("in_doubt")
                .addObject()
                .put("step_id", write.step())
                .put("idempotency_key", write.key()));
        return this;
    }

    /** Adds the run's warnings to the record, which has no such key if there are none. */
    public FinalRecordBuilder addWarnings(List<DocumentFault> warnings) {
        warnings.forEach(warning -> json.withArrayProperty("warnings").add(warning.toJson()));
        return this;
    }

    /**
     * Adds as failed the compensations that a run owes and will never run, since its state is gone or its message cannot
     * be read. Those that it had left in the store cannot be named, and stand as one with no {@code step_id}.
     */
    public FinalRecordBuilder addOwedCompensations(JsonNode progress, Failure failure) {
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
        return addCompensations(undos.stream()
                .<JsonNode>map(undo -> Json.object()
                        .put("step_id", undo.path("step").stringValue(null))
                        .put("status", "failed")
                        .put("error_code", failure.code())
                        .put("error", "It was never run, so undo the task by hand"))
                .toList());
    }

    private FinalRecordBuilder addCompensations(List<JsonNode> results) {
        for (JsonNode result : results) {
            json.withArrayProperty("compensations").add(Json.shallowCopy(result).retain("step_id", "status"));
            if (result.has("error") && json.path("compensation_errors").size() < MAX_COMPENSATION_ERRORS) {
                json.withArrayProperty("compensation_errors")
                        .add(Json.shallowCopy(result).without("status"));
            }
        }
        return this;
    }
}
