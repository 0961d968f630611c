package io.servicewrapper.internal.message;

import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * The error of a failed record. A Node.js peer writes no {@code error_code}, and keeps the real error in the last entry
 * of the failed step's {@code _execution.retry_history}. What is found nowhere is a missing node.
 */
record RecordedError(JsonNode code, JsonNode message) {

    static RecordedError of(FinalRecord record) {
        RecordedError own = in(record.json());
        if (!Json.absent(record.json().path("error_code")) || record.hasCompletedStatus()) {
            return own;
        }
        JsonNode history = failedStep(record).path("_execution").path("retry_history");
        RecordedError last = in(history.path(history.size() - 1));
        return new RecordedError(first(last.code, own.code), first(last.message, own.message));
    }

    private static RecordedError in(JsonNode holder) {
        JsonNode error = holder.path("error");
        return new RecordedError(
                first(holder.path("error_code"), error.path("code"), error.path("error_code"), holder.path("code")),
                first(error.path("message"), error, holder.path("error_message"), holder.path("message")));
    }

    /** The step that the record names, or else one that is marked as failed. A peer may list steps, or key them by id. */
    private static JsonNode failedStep(FinalRecord record) {
        JsonNode id = first(record.stepId(), record.currentStep());
        List<JsonNode> lists = List.of(record.cookbook().path("steps"), record.steps());
        Stream<JsonNode> named = lists.stream()
                .flatMap(steps -> steps.isObject()
                        ? Stream.of(steps.path(id.stringValue("")))
                        : steps.valueStream().filter(step -> id.isString() && id.equals(step.path("step_id"))));
        Stream<JsonNode> marked = lists.stream()
                .flatMap(JsonNode::valueStream)
                .filter(step -> step.at("/_execution/status").stringValue("").equals("failed"));
        return Stream.concat(named, marked)
                .filter(step -> !step.at("/_execution/retry_history").isEmpty()
                        && !step.at("/_execution/status").stringValue("").equals("completed"))
                .findFirst()
                .orElse(MissingNode.getInstance());
    }

    private static JsonNode first(JsonNode... values) {
        return Stream.of(values)
                .filter(value -> !Json.absent(value))
                .findFirst()
                .orElse(MissingNode.getInstance());
    }
}
