package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.discovery.OperationInfo;
import io.servicewrapper.internal.document.CookbookLoader;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.message.DuplicateKeys;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import java.util.function.Supplier;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A message that has been read, in any form, as JSON or YAML. */
record RunSubmission(ObjectNode body, MessageEnvelope envelope) {

    static RunSubmission read(byte[] message, RunLimits limits) {
        return of(jsonOrYaml(message, () -> MessageEnvelope.parse(message, limits, null)));
    }

    /**
     * The run that only calls one operation.
     *
     * @param ids the run's, under their keys in a message
     */
    static RunSubmission calling(OperationInfo.Call call, JsonNode input, ObjectNode ids) {
        return of(
                ShippedCookbook.caller(call.service(), call.operation(), input).setAll(ids));
    }

    /** An operation's input, as JSON or YAML. An empty body is an input with no fields. */
    static JsonNode input(byte[] body, RunLimits limits) {
        JsonNode input = body.length == 0 ? Json.object() : jsonOrYaml(body, () -> MessageEnvelope.parse(body, limits));
        if (!input.isObject()) {
            throw ErrorCode.INVALID_INPUT.exception(
                    "The body is the operation's input, so it must be an object, but is " + Json.kind(input));
        }
        return input;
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

    private static JsonNode jsonOrYaml(byte[] message, Supplier<JsonNode> json) {
        try {
            return json.get();
        } catch (FailureException notJson) {
            if (!notJson.failure().is(ErrorCode.MALFORMED_MESSAGE)) {
                throw notJson;
            }
            return CookbookLoader.fromYamlRequest(message).orElseThrow(() -> notJson);
        }
    }
}
