package io.servicewrapper.internal.boot.stray;

import io.servicewrapper.OperationHandler;

/** A class with a handler and no {@code @Component}. */
public class Forgotten {
    @OperationHandler("refund")
    void refund() {}
}
