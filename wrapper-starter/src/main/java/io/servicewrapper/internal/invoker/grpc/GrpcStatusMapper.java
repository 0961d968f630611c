package io.servicewrapper.internal.invoker.grpc;

import static java.util.Objects.requireNonNullElse;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import javax.net.ssl.SSLHandshakeException;

/** Turns a gRPC status into a failure. */
final class GrpcStatusMapper {
    /** A message over a limit has the status of a spent quota, yet no retry can help it. */
    private static final Pattern TOO_LARGE = Pattern.compile("exceeds maximum size|larger than max");

    private GrpcStatusMapper() {}

    static Failure failure(Status ended, String method, Instant deadline, GrpcCallPolicy policy) {
        // When a reply cannot be read, the client cancels the call, and the reason is in the cause.
        Status status =
                ended.getCode() == Status.Code.CANCELLED && ended.getCause() instanceof StatusRuntimeException reason
                        ? reason.getStatus()
                        : ended;
        String description = requireNonNullElse(status.getDescription(), "");
        if (status.getCode() == Status.Code.DEADLINE_EXCEEDED && !Instant.now().isBefore(deadline)) {
            return ErrorCode.STEP_TIMEOUT.failure("The time ran out before " + method + " had answered");
        }
        if (status.getCode() == Status.Code.RESOURCE_EXHAUSTED
                && TOO_LARGE.matcher(description).find()) {
            return ErrorCode.LIMIT_EXCEEDED.failure("A message of " + method + " is too large (" + description
                    + "). For a reply raise external.max_message_bytes, and for a request the server's limit.");
        }
        // Only a fault on this side has a cause, such as a refused connection or certificate.
        String cause = status.getCause() == null ? "" : " (" + status.getCause() + ")";
        Failure failure = Failure.reported(
                httpStatus(status.getCode()),
                "GRPC_" + status.getCode(),
                "The call to " + method + " ended with " + status.getCode()
                        + (description.isEmpty() ? "" : ": " + description) + cause,
                List.of());
        return policy.classify(status.getCode(), failure);
    }

    /** UNAVAILABLE stands for a connection that broke during the call too, and not only for one that was never made. */
    static boolean lostItsConnection(Status status) {
        Throwable cause = status.getCause();
        boolean neverConnected = cause instanceof ConnectException
                || cause instanceof UnknownHostException
                || cause instanceof SSLHandshakeException;
        return status.getCode() == Status.Code.UNAVAILABLE && !neverConnected;
    }

    private static int httpStatus(Status.Code code) {
        return switch (code) {
            case INVALID_ARGUMENT, OUT_OF_RANGE -> 400;
            case UNAUTHENTICATED -> 401;
            case PERMISSION_DENIED -> 403;
            case NOT_FOUND -> 404;
            case UNIMPLEMENTED -> 405;
            case ALREADY_EXISTS -> 409;
            case FAILED_PRECONDITION -> 412;
            case RESOURCE_EXHAUSTED -> 429;
            case UNAVAILABLE, ABORTED, CANCELLED -> 503;
            case DEADLINE_EXCEEDED -> 504;
            case OK, UNKNOWN, INTERNAL, DATA_LOSS -> 500;
        };
    }
}
