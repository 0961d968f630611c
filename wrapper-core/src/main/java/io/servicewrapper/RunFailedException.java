package io.servicewrapper;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A run has ended with a failed record. Its {@link #code}, {@link #status} and {@link #details} are the record's, so a
 * handler that lets this exception pass fails its own step in the same way.
 */
public final class RunFailedException extends OperationException {

    private static final long serialVersionUID = 1L;

    /**
     * The outcome of undoing one task.
     *
     * @param stepId the task that was to be undone. It is null only if the run's state was lost and the task is unknown
     * @param completed false if the task's effect may still stand. The record's {@code compensation_errors} say why
     */
    public record Compensation(@Nullable String stepId, boolean completed) {}

    private final JsonNode record;

    /**
     * Reads a failed record, such as one from the queue {@code workflow.failed}. One that has no status or no code, as from
     * a Node.js peer, gets 500 or {@code UNKNOWN}.
     */
    public RunFailedException(JsonNode record) {
        super(
                statusOf(record),
                codeOf(record),
                messageOf(record),
                record.path("details").valueStream().toList());
        this.record = record;
    }

    /** The run's id. */
    public String workflowId() {
        return record.path("workflow_id").asString("");
    }

    /** The innermost step that failed. There is none if the cookbook was refused before its first step. */
    public Optional<String> stepId() {
        return Optional.ofNullable(record.path("step_id").stringValue(null));
    }

    /** The compensations in the order in which they ran. It is empty if there was nothing to undo. */
    public List<Compensation> compensations() {
        return record.path("compensations")
                .valueStream()
                .map(each -> new Compensation(
                        each.path("step_id").stringValue(null),
                        each.path("status").asString("").equals("completed")))
                .toList();
    }

    /** The whole failed record. To replay the run, pass it to {@link Workflows} in place of a cookbook. */
    public JsonNode record() {
        return record;
    }

    private static int statusOf(JsonNode record) {
        int status = record.path("status_code").intValue(0);
        return status >= 300 && status <= 599 ? status : 500;
    }

    private static String codeOf(JsonNode record) {
        return record.path("error_code").stringValue("UNKNOWN");
    }

    private static String messageOf(JsonNode record) {
        JsonNode step = record.path("step_id");
        JsonNode error = record.path("error");
        return "Run \"" + record.path("workflow_id").asString("") + "\" failed"
                + (step.isString() ? " at step " + step : "") + " with " + codeOf(record)
                + (error.isString() ? ": " + error.stringValue() : "");
    }
}
