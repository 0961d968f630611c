package io.servicewrapper.internal.message;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.run.InDoubtWrite;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.StepFailure;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import io.servicewrapper.internal.support.Timestamps;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/**
 * The JSON on {@code workflow.completed} and {@code workflow.failed}. The order in which its keys are written is part of
 * the format.
 *
 * <p>Reading never throws. A Node.js peer may leave out any field or give it another type, so a field is returned as the
 * JSON it holds, or as a missing node.
 */
public record FinalRecord(JsonNode json) {

    /** Stands for the record of a run that has not ended. */
    public static final FinalRecord NONE = new FinalRecord(MissingNode.getInstance());

    /** Begins the error about a signal past a limit. Nothing else tells its record from that of a run's message. */
    public static final String SIGNAL_SUBJECT = "The signal";

    /** Occurs in each error about unreadable progress. Nothing else tells its record from that of any malformed message. */
    public static final String PROGRESS_SUBJECT = "cookbook._run";

    private static final int MAX_COMPENSATION_ERRORS = 100;
    private static final int MAX_TEXT_BYTES = 4096;
    /** What the shortest {@code _execution} adds to a step. */
    private static final int LEAST_EXECUTION_BYTES = 150;

    private static final Instant LATEST = Instant.parse("9999-01-01T00:00:00Z");
    private static final Set<String> USER_DATA = Set.of(
            "api_output",
            "steps",
            "cookbook",
            "delivery",
            "error",
            "error_code",
            "details",
            "compensation_errors",
            "warnings");

    public static FinalRecord completed(Run run, JsonNode output, String evaluatedBy, long now) {
        Cookbook cookbook = run.cookbook();
        JsonNode steps = cookbook.document().path("steps");
        ObjectNode byId = Json.object();
        for (int i = 0; i < cookbook.size(); i++) {
            byId.set(cookbook.id(i), steps.path(i));
        }
        JsonNode delivery = cookbook.document().path("delivery");
        return new FinalRecord(ids(run).toJson()
                .put("status", "completed")
                .put("service", steps.path(run.top()).path("service").stringValue(evaluatedBy))
                .put("step_id", cookbook.id(run.top()))
                .put("step_index", run.top())
                .set("api_output", output)
                .set("steps", byId)
                .set("cookbook", cookbook.document())
                .set("delivery", Json.absent(delivery) ? Json.object().put("handler", "none") : delivery)
                .put("completed_at", Timestamps.format(now)));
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

    public static FinalRecord failed(Run run, StepFailure stop, List<JsonNode> compensations, long now) {
        Run editable = run.at(run.ledger().edited(run.ledger().showsWrite()).withCorrelationId(null));
        JsonNode currentStep = StringNode.valueOf(run.cookbook().id(run.top()));
        return new FinalRecord(failure(ids(run), currentStep, stop, RunWriter.withProgress(editable), now))
                .addCompensations(compensations);
    }

    /** The record of a cookbook that was refused before any step ran. Once corrected, it can be sent again. */
    public static FinalRecord refused(MessageEnvelope envelope, StepFailure stop, long now) {
        ObjectNode cookbook = envelope.withProgress(envelope.cookbook());
        return new FinalRecord(failure(envelope.ids(), Json.orNull(envelope.currentStep()), stop, cookbook, now));
    }

    /** The record of a message that could not be made a run, with a descriptor of its bytes. */
    public static FinalRecord unreadable(RunIds ids, StepFailure stop, JsonNode original, long now) {
        JsonNode none = NullNode.getInstance();
        return new FinalRecord(failure(ids, none, stop, none, now).set("original", original));
    }

    /** Stands in for bytes on a queue of final records that hold no JSON object. */
    public static FinalRecord malformed(byte[] bytes) {
        Failure failure = ErrorCode.MALFORMED_MESSAGE.failure(
                "The final record is not a JSON object. Its bytes are in original_base64");
        return new FinalRecord(markFailed(failure.toJson())
                .put("original_base64", Base64.getEncoder().encodeToString(bytes)));
    }

    private static ObjectNode failure(RunIds ids, JsonNode currentStep, StepFailure stop, JsonNode cookbook, long now) {
        return markFailed(ids.toJson())
                .set("current_step", currentStep)
                .put("step_id", stop.stepId())
                .put("service", stop.service())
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

    /** Adds the writes whose outcome is unknown to this record's JSON. */
    public FinalRecord addInDoubt(List<InDoubtWrite> writes) {
        writes.forEach(write -> json.withArrayProperty("in_doubt")
                .addObject()
                .put("step_id", write.step())
                .put("idempotency_key", write.key()));
        return this;
    }

    /** Adds the run's warnings to this record's JSON, which has no such key if there are none. */
    public FinalRecord addWarnings(List<DocumentFault> warnings) {
        warnings.forEach(warning -> json.withArrayProperty("warnings").add(warning.toJson()));
        return this;
    }

    /**
     * Adds as failed the compensations that a run owes and will never run, since its state is gone or its message cannot
     * be read. Those that it had left in the store cannot be named, and stand as one with no {@code step_id}.
     */
    public FinalRecord addOwedCompensations(JsonNode progress, Failure failure) {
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

    private FinalRecord addCompensations(List<JsonNode> results) {
        for (JsonNode result : results) {
            json.withArrayProperty("compensations").add(Json.shallowCopy(result).retain("step_id", "status"));
            if (result.has("error") && compensationErrors().size() < MAX_COMPENSATION_ERRORS) {
                json.withArrayProperty("compensation_errors")
                        .add(Json.shallowCopy(result).without("status"));
            }
        }
        return this;
    }

    FinalRecord withCookbook(JsonNode cookbook) {
        return new FinalRecord(Json.shallowCopy(json).set("cookbook", cookbook));
    }

    /** A copy in which each field that can hold a user's data is rewritten. */
    FinalRecord mapUserData(UnaryOperator<JsonNode> rewrite) {
        return new FinalRecord(
                JsonTreeRewriter.map(json, (key, value) -> USER_DATA.contains(key) ? rewrite.apply(value) : value));
    }

    public boolean exists() {
        return !json.isMissingNode();
    }

    public boolean hasCompletedStatus() {
        return json.path("status").stringValue("").equals("completed");
    }

    boolean hasFailedStatus() {
        return json.path("status").stringValue("").equals("failed");
    }

    /** A peer's record may have no status, and then an error or a time of failure decides. */
    public boolean isFailed() {
        return !hasCompletedStatus() && (hasFailedStatus() || !Json.absent(error()) || !Json.absent(failedAt()));
    }

    /** Whether it is about a malformed message or a refused signal, and so need not be the end of the run that it names. */
    public boolean endsNoRun() {
        return !cookbook().isObject()
                && (errorCode().stringValue("").equals(ErrorCode.MALFORMED_MESSAGE.name())
                        || (json.has("original") && error().stringValue("").startsWith(SIGNAL_SUBJECT + " ")));
    }

    /** Whether a service could not read the progress in a run's own message, or in its replay. */
    public boolean refusesProgress() {
        return endsNoRun()
                && isFailed()
                && requireNonNullElse(text(errorMessage()), "").contains(PROGRESS_SUBJECT);
    }

    /** A field's value as text of a bounded length, or null if there is none. */
    public static @Nullable String text(JsonNode field) {
        return Json.absent(field) ? null : Failure.cut(Json.text(field), MAX_TEXT_BYTES);
    }

    /** The run's id, in our spelling or in a peer's. */
    public Optional<String> workflowId() {
        return Stream.of(json.path("workflow_id"), json.path("workflowId"))
                .filter(id -> !Json.absent(id))
                .map(Json::text)
                .filter(id -> !id.isEmpty())
                .findFirst();
    }

    public JsonNode tenantId() {
        return json.path("tenant_id");
    }

    public JsonNode service() {
        return json.path("service");
    }

    /** The step that failed, at any depth, or the last step of a completed run. */
    public JsonNode stepId() {
        return json.path("step_id");
    }

    /** The top-level step at which a replay begins. */
    public JsonNode currentStep() {
        return json.path("current_step");
    }

    public JsonNode output() {
        return json.path("api_output");
    }

    /** The top-level steps by id. Only a completed record has them. */
    public JsonNode steps() {
        return json.path("steps");
    }

    public JsonNode cookbook() {
        return json.path("cookbook");
    }

    public JsonNode input() {
        return cookbook().path("api_input");
    }

    public JsonNode progress() {
        return cookbook().path("_run");
    }

    public JsonNode error() {
        return json.path("error");
    }

    /** The error, or its message where a peer has written it as an object. */
    public JsonNode errorMessage() {
        return error().has("message") ? error().path("message") : error();
    }

    public JsonNode errorCode() {
        return json.path("error_code");
    }

    public JsonNode errorDetails() {
        return json.path("details");
    }

    public JsonNode original() {
        return json.path("original");
    }

    public JsonNode compensationErrors() {
        return json.path("compensation_errors");
    }

    /** The ids of the steps whose compensation has completed, or of those whose compensation has not. */
    public Set<String> compensatedSteps(boolean completed) {
        return json.path("compensations")
                .valueStream()
                .filter(each -> each.path("status").stringValue("").equals("completed") == completed)
                .map(each -> each.path("step_id").stringValue(""))
                .collect(Collectors.toSet());
    }

    public JsonNode failedAt() {
        return json.path("failed_at");
    }

    /** When the run ended in milliseconds since 1970, or {@code otherwise} if the record has no plausible time. */
    public long endedAt(long otherwise) {
        return millis(isFailed() ? failedAt() : json.path("completed_at"), otherwise);
    }

    /** When the first step began, and at the latest {@code end}. */
    public long startedAt(long end) {
        return Stream.of(steps(), cookbook().path("steps"))
                .flatMap(JsonNode::valueStream)
                .map(step -> step.path("_execution").path("started_at"))
                .filter(JsonNode::isString)
                .mapToLong(time -> millis(time, end))
                .reduce(end, Math::min);
    }

    private static long millis(JsonNode value, long otherwise) {
        return Timestamps.parse(value)
                .filter(time -> time.isAfter(Instant.EPOCH) && time.isBefore(LATEST))
                .map(Instant::toEpochMilli)
                .orElse(otherwise);
    }
}
