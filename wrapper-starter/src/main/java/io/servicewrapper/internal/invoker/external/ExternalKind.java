package io.servicewrapper.internal.invoker.external;

import io.servicewrapper.internal.operation.OperationInvoker;

/** One {@code external.type}. A kind is a bean; one that holds connections is {@link AutoCloseable} too. */
public interface ExternalKind {

    /** The value of {@code external.type}. */
    String type();

    /**
     * Reads one operation's spec at start-up, without any call to the other system. If the spec has faults afterwards,
     * start-up stops and the invoker is never used. The spec's secrets are masked in whatever the invoker throws.
     */
    OperationInvoker invoker(ExternalSpec spec);
}
