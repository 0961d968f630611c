package io.servicewrapper.internal.operation;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.OperationInterceptor;
import io.servicewrapper.internal.support.Json;

/** An application's own interceptor. */
record InterceptorMiddleware(OperationInterceptor interceptor) implements Middleware {

    @Override
    public OperationInvoker around(String operation, OperationInvoker next) {
        return (input, call) -> requireNonNullElse(
                interceptor.intercept(operation, input, call, passed -> next.invoke(passed, call)), Json.object());
    }
}
