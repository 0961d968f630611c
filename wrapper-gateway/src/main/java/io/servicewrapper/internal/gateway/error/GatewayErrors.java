package io.servicewrapper.internal.gateway.error;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import java.util.List;

/** Makes the errors that only the gateway gives, and that no run can have. */
public final class GatewayErrors {
    private GatewayErrors() {}

    public static FailureException of(int status, String code, String message) {
        return new FailureException(Failure.reported(status, code, message, List.of()));
    }

    public static FailureException unknownRun() {
        return of(404, "WORKFLOW_NOT_FOUND", "The gateway knows no run with this id");
    }
}
