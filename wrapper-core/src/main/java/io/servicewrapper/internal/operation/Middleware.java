package io.servicewrapper.internal.operation;

import io.servicewrapper.internal.failure.Failure;

/** One entry of middleware.json. All the operations that it wraps share its state. */
interface Middleware {

    OperationInvoker around(String operation, OperationInvoker next);

    static HeldBackException hold(Failure refusal, long waitMillis, HeldStepPacer pacer, double spacingMillis) {
        return new HeldBackException(refusal.withRetryAfter(Math.max(1, waitMillis)), pacer, spacingMillis);
    }
}
