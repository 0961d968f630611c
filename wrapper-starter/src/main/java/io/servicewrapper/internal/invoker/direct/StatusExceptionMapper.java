package io.servicewrapper.internal.invoker.direct;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.OperationException;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ProblemDetail;
import org.springframework.web.ErrorResponse;
import org.springframework.web.bind.annotation.ResponseStatus;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** Keeps the status of the exceptions to which Spring gives one. */
final class StatusExceptionMapper {
    // Named as text, since Spring Security is the application's own dependency.
    private static final String DENIED = "org.springframework.security.access.AccessDeniedException";
    private static final String NO_USER =
            "org.springframework.security.authentication.AuthenticationCredentialsNotFoundException";

    private StatusExceptionMapper() {}

    /** A failure with the exception's status, or the exception itself if it has none. */
    static Exception translate(Exception thrown) {
        if (thrown instanceof OperationException) {
            return thrown;
        }
        if (thrown instanceof ErrorResponse response && response.getStatusCode().value() >= 300) {
            return failure(response);
        }
        if (isA(thrown, DENIED)) {
            return new FailureException(Failure.reported(403, "HTTP_403", "Access is denied", List.of()));
        }
        if (isA(thrown, NO_USER)) {
            return new FailureException(Failure.reported(
                    401,
                    "HTTP_401",
                    "Spring Security asks for a user, and a step or a command has none."
                            + " Set one in an OperationInterceptor, or secure the endpoint instead of the method",
                    List.of()));
        }
        ResponseStatus mark = AnnotatedElementUtils.findMergedAnnotation(thrown.getClass(), ResponseStatus.class);
        if (mark == null || mark.code().value() < 300) {
            return thrown;
        }
        int status = mark.code().value();
        String message = mark.reason().isEmpty()
                ? requireNonNullElse(thrown.getMessage(), mark.code().getReasonPhrase())
                : mark.reason();
        return new FailureException(Failure.reported(status, "HTTP_" + status, message, List.of()));
    }

    private static boolean isA(Exception thrown, String className) {
        return Stream.<Class<?>>iterate(thrown.getClass(), Objects::nonNull, Class::getSuperclass)
                .anyMatch(type -> type.getName().equals(className));
    }

    private static FailureException failure(ErrorResponse response) {
        int status = response.getStatusCode().value();
        ProblemDetail problem = response.getBody();
        Map<String, ?> extra = problem.getProperties() == null ? Map.of() : problem.getProperties();
        String code = extra.get("code") instanceof String own ? own : "HTTP_" + status;
        String message = requireNonNullElse(problem.getDetail(), requireNonNullElse(problem.getTitle(), code));
        FailureException failure =
                new FailureException(Failure.reported(status, code, message, details(extra.get("details"))));
        String seconds = requireNonNullElse(response.getHeaders().getFirst(HttpHeaders.RETRY_AFTER), "");
        return seconds.matches("\\d{1,9}") ? failure.withRetryAfter(Long.parseLong(seconds) * 1000) : failure;
    }

    private static List<JsonNode> details(@Nullable Object details) {
        if (details == null) {
            return List.of();
        }
        try {
            JsonNode tree = Json.MAPPER.valueToTree(details);
            return tree.isArray() ? tree.valueStream().toList() : List.of(tree);
        } catch (JacksonException e) {
            return List.of(StringNode.valueOf(details.toString()));
        }
    }
}
