package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.internal.document.CookbookLoader;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.message.DuplicateKeys;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A message that has been read, in any form, as JSON or YAML. */
record RunSubmission(ObjectNode body, MessageEnvelope envelope) {

    static RunSubmission read(byte[] message, RunLimits limits) {
        return of(tree(message, limits));
    }

    private static RunSubmission of(JsonNode body) {
        MessageEnvelope envelope = MessageEnvelope.of(body);
        return new RunSubmission(Json.shallowCopy(body), envelope);
    }

    String workflowId() {
        return envelope.ids().workflowId();
    }

    RunSubmission withId(String workflowId) {
        return of(Json.shallowCopy(body).put("workflow_id", workflowId));
    }

    /** White space does not count, and nor does a value that a duplicate key has replaced. */
    String fingerprint() {
        return StableHash.of(Json.bytes(Json.shallowCopy(body).without(DuplicateKeys.KEY)));
    }

    private static JsonNode tree(byte[] message, RunLimits limits) {
        try {
            return MessageEnvelope.parse(message, limits, null);
        } catch (FailureException notJson) {
            if (!notJson.failure().is(ErrorCode.MALFORMED_MESSAGE)) {
                throw notJson;
            }
            return CookbookLoader.fromYamlRequest(message).orElseThrow(() -> notJson);
        }
    }
}
