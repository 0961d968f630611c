package io.servicewrapper.internal.operation;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.OperationInterceptor;
import io.servicewrapper.internal.support.Json;

/** An application's own interceptor. It gets a copy of the input, whose parts other runs may share. */
record InterceptorMiddleware(OperationInterceptor interceptor) implements Middleware {

    @Override
    public OperationInvoker around(String operation, OperationInvoker next) {
        return (input, call) -> requireNonNullElse(
                interceptor.intercept(operation, input.deepCopy(), call, passed -> next.invoke(passed, call)),
                Json.object());
    }
}
