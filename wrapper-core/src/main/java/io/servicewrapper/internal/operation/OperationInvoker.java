package io.servicewrapper.internal.operation;

import tools.jackson.databind.JsonNode;

/** Runs one operation: in a bean, or in another server. */
@FunctionalInterface
public interface OperationInvoker {

    /**
     * Blocks until there is an output, which is {@code {}} when the operation gives none. The thread is interrupted at
     * the call's deadline. The input is valid and shared, so it must not be changed. In the input and the output, a file is
     * a {@code POJONode} that holds a {@code Content}.
     *
     * @throws Exception a {@code FailureException} or an {@code OperationException} for a failure with a status and a
     *     code; anything else counts as {@code HANDLER_ERROR}
     */
    JsonNode invoke(JsonNode input, OperationAttempt call) throws Exception;
}
