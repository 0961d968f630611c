package io.servicewrapper.internal.message;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A message on {@code workflow.signal}. */
public sealed interface ControlMessage {
    String workflowId();

    /** What the sender calls this signal or cancellation, so that a copy of it can be told from another. */
    @Nullable
    String signalId();

    JsonNode toJson();

    /** A signal, with the {@linkplain SentAtCodec stamp} of its sender or 0. */
    record Signal(
            String workflowId,
            String name,
            JsonNode payload,
            @Nullable String signalId,
            long sentAt) implements ControlMessage {
        @Override
        public JsonNode toJson() {
            ObjectNode json = start(this).put("name", name).set("payload", payload);
            return sentAt == 0 ? json : json.put("sent_at", SentAtCodec.format(sentAt));
        }
    }

    record Cancel(String workflowId, @Nullable String signalId) implements ControlMessage {
        @Override
        public JsonNode toJson() {
            return start(this).put("cancel", true);
        }
    }

    private static ObjectNode start(ControlMessage notice) {
        ObjectNode json = Json.object().put("workflow_id", notice.workflowId());
        return notice.signalId() == null ? json : json.put("signal_id", notice.signalId());
    }

    /**
     * Reads a message's body.
     *
     * @throws FailureException with every fault, if it is neither a signal nor a cancellation
     */
    static ControlMessage of(JsonNode body, RunLimits limits) {
        List<DocumentFault> faults = new ArrayList<>();
        JsonNode id = body.has("workflow_id") ? body.path("workflow_id") : body.path("workflowId");
        JsonNode name = body.path("name");
        JsonNode cancel = body.path("cancel");
        if (!id.isNumber() && id.stringValue("").isEmpty()) {
            faults.add(new DocumentFault("workflow_id", "must be the id of a run"));
        }
        if (!Json.absent(cancel) && !cancel.isBoolean()) {
            faults.add(new DocumentFault("cancel", "must be true or false"));
        } else if (cancel.booleanValue(false) && !Json.absent(name)) {
            faults.add(
                    new DocumentFault("name", "a cancellation has no name. Send the signal as a message of its own"));
        } else if (!cancel.booleanValue(false) && !Step.Signal.isName(name)) {
            faults.add(new DocumentFault("name", Step.Signal.NAME_FORM));
        }
        new JsonObjectReader(body, "", faults).refuseNearMisses(List.of("workflow_id", "name", "payload", "cancel"));
        if (!faults.isEmpty()) {
            throw ErrorCode.MALFORMED_MESSAGE.exception(
                    "A message on " + QueueNames.SIGNAL
                            + " must be {\"workflow_id\", \"name\", \"payload\"} or {\"workflow_id\", \"cancel\": true}",
                    faults);
        }
        if (Json.deeperThan(body, limits.jsonDepth())) {
            throw limits.jsonTooDeep(FinalRecord.SIGNAL_SUBJECT);
        }
        JsonNode given = body.path("signal_id");
        String signalId = Json.absent(given) || Json.text(given).isEmpty() ? null : Json.text(given);
        return cancel.booleanValue(false)
                ? new Cancel(Json.text(id), signalId)
                : new Signal(
                        Json.text(id),
                        Json.text(name),
                        Json.orNull(body.path("payload")),
                        signalId,
                        SentAtCodec.read(body, "sent_at"));
    }
}
