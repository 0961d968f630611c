package io.servicewrapper.internal.message;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import io.servicewrapper.internal.support.Timestamps;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * The JSON on {@code workflow.completed} and {@code workflow.failed}. {@link FinalRecordBuilder} makes it.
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

    private static final int MAX_TEXT_BYTES = 4096;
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

    FinalRecord withCookbook(JsonNode cookbook) {
        return new FinalRecord(Json.shallowCopy(json).set("cookbook", cookbook));
    }

    /** A copy in which each field that can hold a user's data is rewritten. */
    FinalRecord mapUserData(BiFunction<String, JsonNode, JsonNode> rewrite) {
        return new FinalRecord(JsonTreeRewriter.map(
                json, (key, value) -> key != null && USER_DATA.contains(key) ? rewrite.apply(key, value) : value));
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

    /** The step that failed in a shipped cookbook, as {@code <call>/<step>}. */
    public JsonNode innerStepId() {
        return json.path("inner_step_id");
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

    /** The text of the error, wherever a peer has put it. */
    public JsonNode errorMessage() {
        return RecordedError.of(this).message();
    }

    public JsonNode errorCode() {
        return RecordedError.of(this).code();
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
