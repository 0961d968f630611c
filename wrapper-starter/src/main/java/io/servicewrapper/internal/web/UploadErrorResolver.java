package io.servicewrapper.internal.web;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.support.DocumentFault;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.Ordered;
import org.springframework.web.multipart.MultipartException;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.function.ServerRequest;

/**
 * Explains why the web server refused an upload to an endpoint. Spring MVC parses a form before it looks for a route,
 * so the endpoint never sees such a request. Those to the application's own routes are left alone.
 */
final class UploadErrorResolver implements HandlerExceptionResolver, Ordered {
    private final Function<ServerRequest, Optional<Operation>> operations;

    UploadErrorResolver(Function<ServerRequest, Optional<Operation>> operations) {
        this.operations = operations;
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }

    @Override
    public @Nullable ModelAndView resolveException(
            HttpServletRequest servletRequest,
            HttpServletResponse response,
            @Nullable Object handler,
            Exception thrown) {
        if (!(thrown instanceof MultipartException)) {
            return null;
        }
        ServerRequest request = ServerRequest.create(servletRequest, List.of());
        Optional<Operation> operation = operations.apply(request);
        if (operation.isEmpty()) {
            return null;
        }
        try {
            Failure failure = failure(thrown, "operation \"" + operation.get().name() + "\"");
            EndpointResponses.failure(failure, request, Map.of()).writeTo(servletRequest, response, List::of);
            return new ModelAndView();
        } catch (IOException | ServletException e) {
            return null;
        }
    }

    /** The servlet API has no exception for each limit, so they are told apart by Tomcat's words. */
    static Failure failure(Exception thrown, String operation) {
        Throwable cause = NestedExceptionUtils.getMostSpecificCause(thrown);
        String said = cause.toString();
        if (said.contains("FileSizeLimit")) {
            return tooLarge("A file", operation, "spring.servlet.multipart.max-file-size");
        }
        if (said.contains("Header section")) {
            return tooLarge("A file's name", operation, "server.tomcat.max-part-header-size");
        }
        if (said.contains("FileCountLimit")) {
            return tooLarge("The number of parts", operation, "server.tomcat.max-part-count");
        }
        if (said.contains("maxPostSize")) {
            return tooLarge("The text of the fields", operation, "server.tomcat.max-http-form-post-size");
        }
        if (said.contains("exceed")) {
            return tooLarge("The form", operation, "spring.servlet.multipart.max-request-size");
        }
        if (said.contains("multi-part configuration")) {
            String message = "The " + operation + " takes no uploads while spring.servlet.multipart.enabled is false";
            return Failure.reported(415, "UNSUPPORTED_MEDIA_TYPE", message, List.of());
        }
        if (cause instanceof FileNotFoundException
                || cause instanceof FileSystemException
                || said.contains("No space left")) {
            String message = "The upload to " + operation + " could not be kept in spring.servlet.multipart.location";
            return ErrorCode.STORAGE_UNAVAILABLE.failure(message);
        }
        DocumentFault fault = new DocumentFault(
                "", "the body is not a complete multipart form with the boundary of its Content-Type");
        return ErrorCode.INVALID_INPUT
                .exception("Invalid input of " + operation, List.of(fault))
                .failure();
    }

    private static Failure tooLarge(String what, String operation, String setting) {
        return ErrorCode.LIMIT_EXCEEDED.failure(
                what + " sent to " + operation + " is past the limit set by " + setting);
    }
}
