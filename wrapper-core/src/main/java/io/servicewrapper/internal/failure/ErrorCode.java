package io.servicewrapper.internal.failure;

import io.servicewrapper.internal.support.DocumentFault;
import java.util.List;
import java.util.stream.Collectors;

/** The failures that the wrapper itself reports. Each name is an {@code error_code}. */
public enum ErrorCode {
    INVALID_INPUT(ErrorType.VALIDATION, 400),
    INVALID_OUTPUT(ErrorType.VALIDATION, 500),
    INVALID_COOKBOOK(ErrorType.VALIDATION, 400),
    UNRESOLVED_REFERENCE(ErrorType.VALIDATION, 400),
    INVALID_CONDITION(ErrorType.VALIDATION, 400),
    INVALID_ITERATOR(ErrorType.VALIDATION, 400),
    INVALID_DELIVERY_RESULT(ErrorType.VALIDATION, 400),
    UNEXPECTED_DELIVERY_RESULT(ErrorType.VALIDATION, 400),
    MISSING_DELIVERY_RESULT(ErrorType.VALIDATION, 400),
    STATE_EXPIRED(ErrorType.VALIDATION, 410),
    MALFORMED_MESSAGE(ErrorType.VALIDATION, 400),
    POISON_MESSAGE(ErrorType.VALIDATION, 422),
    LIMIT_EXCEEDED(ErrorType.VALIDATION, 413),
    CONTENT_FORBIDDEN(ErrorType.VALIDATION, 403),
    CONTENT_NOT_FOUND(ErrorType.VALIDATION, 404),
    CONTENT_CORRUPT(ErrorType.VALIDATION, 422),
    HANDLER_ERROR(ErrorType.TRANSIENT, 500),
    CONNECTION_FAILED(ErrorType.TRANSIENT, 503),
    STORAGE_UNAVAILABLE(ErrorType.TRANSIENT, 503),
    BROKER_UNAVAILABLE(ErrorType.TRANSIENT, 503),
    UNKNOWN_SERVICE(ErrorType.TRANSIENT, 503),
    UNKNOWN_OPERATION(ErrorType.TRANSIENT, 503),
    UNROUTABLE(ErrorType.TRANSIENT, 503),
    RATE_LIMITED(ErrorType.RATE_LIMIT, 429),
    CONCURRENCY_LIMITED(ErrorType.TRANSIENT, 503),
    CIRCUIT_OPEN(ErrorType.TRANSIENT, 503),
    STEP_TIMEOUT(ErrorType.TIMEOUT, 504),
    WORKFLOW_TIMEOUT(ErrorType.TIMEOUT, 504),
    SIGNAL_TIMEOUT(ErrorType.TIMEOUT, 504),
    EXCLUSIVE_TIMEOUT(ErrorType.TIMEOUT, 504),
    GRAPHQL_ERROR(ErrorType.BUSINESS, 422),
    CANCELLED(ErrorType.BUSINESS, 409);

    private final ErrorType type;
    private final int status;

    ErrorCode(ErrorType type, int status) {
        this.type = type;
        this.status = status;
    }

    public Failure failure(String message) {
        return failure(message, List.of());
    }

    public Failure failure(String message, List<DocumentFault> faults) {
        return new Failure(
                type,
                name(),
                status,
                message,
                faults.stream().map(DocumentFault::toJson).toList(),
                0,
                false);
    }

    public FailureException exception(String message) {
        return new FailureException(failure(message));
    }

    /** An exception whose message is the summary followed by the first faults, and whose details are all of them. */
    public FailureException exception(String summary, List<DocumentFault> faults) {
        String first = faults.stream().limit(5).map(DocumentFault::toString).collect(Collectors.joining("; "));
        String rest = faults.size() > 5 ? "; and " + (faults.size() - 5) + " more" : "";
        return new FailureException(failure(summary + ": " + first + rest, faults));
    }
}
