package io.servicewrapper.internal.discovery;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Something has happened at a step. It holds no input, output or error text. Events may be lost, late or doubled.
 *
 * @param generation of the run, raised by each replay
 * @param units the positions of the items, iterations and branches around the step, outermost first, as in {@code /3/1}
 * @param attempt from 1, or {@link #KEY_WAIT}. A {@code RETRYING} follows the {@code FAILED} of its attempt. A
 *     {@code RESUMED} is followed by {@code COMPLETED}, unless it ends an interval or a wait for a key
 * @param at milliseconds since 1970
 * @param millis how long the attempt took, or for {@code WAITING} and {@code RETRYING} how long the wait may last
 * @param detail the error code of a failure, or the name of the signal that is waited for
 */
public record StepEvent(
        @JsonProperty("workflow_id") String workflowId,
        @JsonProperty("tenant_id") JsonNode tenantId,
        @JsonProperty("generation") int generation,
        @JsonProperty("step_id") String stepId,
        @JsonProperty("units") String units,
        @JsonProperty("kind") Kind kind,
        @JsonProperty("service") String service,
        @JsonProperty("operation") @Nullable String operation,
        @JsonProperty("attempt") int attempt,
        @JsonProperty("at") long at,
        @JsonProperty("millis") long millis,
        @JsonProperty("detail") @Nullable String detail) {

    /** The attempt of the events that tell of a wait for an exclusive key, which comes before the step's first. */
    public static final int KEY_WAIT = 0;

    public boolean concernsKey() {
        return attempt == KEY_WAIT;
    }

    public enum Kind {
        /** A task in a branch or a concurrent loop has been sent to its service. It only tells that the run is not at rest. */
        QUEUED,
        STARTED,
        COMPLETED,
        FAILED,
        RETRYING,
        WAITING,
        RESUMED
    }
}
