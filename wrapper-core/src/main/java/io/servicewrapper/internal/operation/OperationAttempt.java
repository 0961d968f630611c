package io.servicewrapper.internal.operation;

import io.servicewrapper.StepContext;
import java.time.Instant;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import tools.jackson.databind.JsonNode;

/**
 * One attempt at an operation.
 *
 * @param service the name of this service
 * @param inRun whether it is a step of a run, and not a request to an endpoint
 */
public record OperationAttempt(
        String service,
        String workflowId,
        String correlationId,
        String stepId,
        Optional<JsonNode> tenantId,
        Optional<JsonNode> workspaceId,
        Optional<JsonNode> personId,
        int attempt,
        String idempotencyKey,
        Optional<String> undoneKey,
        Instant deadline,
        BooleanSupplier cancellation,
        boolean inRun)
        implements StepContext {
    /** How messages name an operation of this call's service. */
    public String describe(String operation) {
        return describe(operation, service);
    }

    /** The same, where there is no call yet. */
    public static String describe(String operation, String service) {
        return "operation \"" + operation + "\" of service \"" + service + "\"";
    }

    /** A part of this call, with keys derived from its own and another deadline. */
    public OperationAttempt with(UnaryOperator<String> derive, Instant end) {
        return new OperationAttempt(
                service,
                workflowId,
                correlationId,
                stepId,
                tenantId,
                workspaceId,
                personId,
                attempt,
                derive.apply(idempotencyKey),
                undoneKey.map(derive),
                end,
                cancellation,
                inRun);
    }

    @Override
    public boolean cancelled() {
        return cancellation.getAsBoolean();
    }
}
