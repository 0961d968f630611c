package io.servicewrapper.internal.gateway.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.internal.support.Timestamps;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A message from {@code workflow.completed} or {@code workflow.failed}. Any bytes make one. */
record ReceivedRecord(String key, RunState state, RunState.Ending ending, BrokerMessage message) {
    private static final int MAX_TEXT_BYTES = 4096;
    private static final Instant LATEST = Instant.parse("9999-01-01T00:00:00Z");

    static ReceivedRecord of(BrokerMessage message, long now) {
        JsonNode body = body(message.body());
        String recordId = message.id() == null || message.id().isEmpty()
                ? StableHash.of(message.body())
                : StoredRun.keyOf(message.id());
        String workflowId = Stream.of(
                        text(body.path("workflow_id")),
                        text(body.path("workflowId")),
                        message.correlationId(),
                        message.id())
                .filter(id -> id != null && !id.isEmpty())
                .findFirst()
                .orElse(recordId);
        RunState.Ending ending = ending(body, recordId, now);
        RunState state = new RunState(
                RunState.VERSION,
                workflowId,
                ending.failed() ? RunStatus.FAILED : RunStatus.COMPLETED,
                bounded(body.path("service")),
                bounded(body.path(Json.absent(body.path("step_id")) ? "current_step" : "step_id")),
                tenant(body.path("tenant_id")),
                start(body, ending.at()),
                ending,
                List.of(ending.recordId()),
                now,
                null);
        String key = StoredRun.keyOf(workflowId);
        return new ReceivedRecord(endsNoRun(body) ? key + recordId : key, state, ending, message);
    }

    /** Whether a service could not read the progress in a run's own message, or in its replay. */
    boolean refusesProgress() {
        return !key.equals(StoredRun.keyOf(state.workflowId()))
                && requireNonNullElse(ending.error(), "").contains("cookbook._run");
    }

    /** The record in these bytes. If they hold no JSON object, it is a failed record that carries them. */
    static JsonNode body(byte[] bytes) {
        JsonNode body = LenientJson.read(bytes);
        return body.isObject()
                ? body
                : ErrorCode.MALFORMED_MESSAGE
                        .failure("The final record is not a JSON object. Its bytes are in original_base64")
                        .toJson()
                        .put("status", "failed")
                        .put("original_base64", Base64.getEncoder().encodeToString(bytes));
    }

    static String tenant(JsonNode id) {
        return new String(Json.bytes(Json.orNull(id)), UTF_8);
    }

    /** A refused signal's record has no cookbook, and says that the signal is malformed or too deep. */
    private static boolean endsNoRun(JsonNode body) {
        return !body.path("cookbook").isObject()
                && (body.path("error_code").stringValue("").equals(ErrorCode.MALFORMED_MESSAGE.name())
                        || (body.has("original")
                                && body.path("error").stringValue("").startsWith("The signal ")));
    }

    private static RunState.Ending ending(JsonNode body, String recordId, long now) {
        String status = body.path("status").stringValue("");
        boolean failed = !status.equals("completed")
                && (status.equals("failed") || body.hasNonNull("error") || body.hasNonNull("failed_at"));
        JsonNode origin = body.path("cookbook").path("_run").path("origin");
        JsonNode error = body.path("error");
        // A peer may give a run's failed and completed records one message id.
        return new RunState.Ending(
                (failed ? "f" : "c") + recordId,
                failed,
                time(body.path(failed ? "failed_at" : "completed_at"), now),
                bounded(origin.path("hash")),
                origin.path("generation").intValue(-1),
                failed ? requireNonNullElse(bounded(body.path("error_code")), "UNKNOWN") : null,
                failed ? bounded(error.has("message") ? error.path("message") : error) : null);
    }

    private static long start(JsonNode body, long end) {
        return Stream.of(body.path("steps"), body.path("cookbook").path("steps"))
                .flatMap(JsonNode::valueStream)
                .map(step -> step.path("_execution").path("started_at"))
                .filter(JsonNode::isString)
                .mapToLong(time -> time(time, end))
                .reduce(end, Math::min);
    }

    private static long time(JsonNode value, long otherwise) {
        return Timestamps.parse(value)
                .filter(time -> time.isAfter(Instant.EPOCH) && time.isBefore(LATEST))
                .map(Instant::toEpochMilli)
                .orElse(otherwise);
    }

    private static @Nullable String text(JsonNode value) {
        return Json.absent(value) ? null : Json.text(value);
    }

    private static @Nullable String bounded(JsonNode value) {
        return Json.absent(value) ? null : Failure.cut(Json.text(value), MAX_TEXT_BYTES);
    }
}
