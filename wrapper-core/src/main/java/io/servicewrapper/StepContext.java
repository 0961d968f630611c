package io.servicewrapper;

import java.time.Instant;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/**
 * What a handler may know about the step that it is running. A request to the operation's endpoint belongs to no run:
 * its ids come from headers such as {@code X-Workflow-Id} and {@code Idempotency-Key}, or else are generated. Later
 * releases may add methods, so do not implement this interface.
 */
public interface StepContext {

    /** The run's id. */
    String workflowId();

    /** The id that the submitter uses to match the run's record. */
    String correlationId();

    /** The step's id in the cookbook. All iterations of a loop share it. */
    String stepId();

    /** The run's tenant, a number or text as it was submitted. */
    Optional<JsonNode> tenantId();

    /** The run's workspace, a number or text as it was submitted. */
    Optional<JsonNode> workspaceId();

    /** The person that the run acts for, a number or text as it was submitted. */
    Optional<JsonNode> personId();

    /** The attempt, counted from 1. */
    int attempt();

    /**
     * The same on every retry, redelivery and replay of this step, and different for every other run, step and
     * iteration. A run that is replayed after its compensation has new keys, since its writes were undone. Only a
     * write that is still in doubt keeps its key.
     */
    String idempotencyKey();

    /**
     * In a compensation, the idempotency key of the write that it undoes. With it, a system can undo a write whose
     * answer never came, and refuse that key if the write arrives later. In any other step it is empty.
     */
    default Optional<String> undoneKey() {
        return Optional.empty();
    }

    /** When this attempt times out and its thread is interrupted. */
    Instant deadline();

    /**
     * Whether the run has been cancelled. The answer comes from memory, so a long handler may ask often, and give up by
     * throwing. A handler that returns has finished its task, and is compensated. Inside a compensation it is false.
     */
    boolean cancelled();
}
