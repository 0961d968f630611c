package io.servicewrapper.internal.web;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.invoker.http.JsonBodyReader;
import io.servicewrapper.internal.operation.contract.PayloadSchema;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.web.servlet.function.ServerRequest;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Builds an operation's input from a request. The path wins over the body, and the body over the query. */
final class RequestInputReader {
    private final RunLimits limits;
    private final MultipartInputReader uploads;

    RequestInputReader(RunLimits limits) {
        this.limits = limits;
        this.uploads = new MultipartInputReader(limits);
    }

    JsonNode read(ServerRequest request, PayloadSchema shape, String operation) {
        JsonNode body = body(request.servletRequest(), shape, operation);
        Map<String, List<String>> path = new LinkedHashMap<>();
        request.pathVariables().forEach((name, value) -> path.put(name, List.of(value)));
        Map<String, List<String>> parameters = parameters(request.servletRequest(), operation);
        if (path.isEmpty() && parameters.isEmpty()) {
            return body;
        }
        if (!(body instanceof ObjectNode fields)) {
            throw invalid(operation, "the body must be a JSON object, but is " + Json.kind(body));
        }
        return Json.shallowCopy(shape.coerce(parameters)).setAll(fields).setAll(shape.coerce(path));
    }

    private JsonNode body(HttpServletRequest request, PayloadSchema shape, String operation) {
        String what = "The request to " + operation;
        try {
            String declared = request.getContentType();
            MediaType type = declared == null ? MediaType.APPLICATION_JSON : MediaType.parseMediaType(declared);
            if (type.equalsTypeAndSubtype(MediaType.APPLICATION_FORM_URLENCODED)) {
                return Json.object();
            }
            if (type.equalsTypeAndSubtype(MediaType.MULTIPART_FORM_DATA)) {
                return uploads.read(request, shape, operation);
            }
            if (!type.getSubtype().equals("json") && !"json".equals(type.getSubtypeSuffix())) {
                // The container may have consumed a multipart body already.
                if (type.getType().equals("multipart")
                        || request.getInputStream().read() >= 0) {
                    throw unsupported(operation);
                }
                return Json.object();
            }
            byte[] bytes =
                    JsonBodyReader.bounded(request.getInputStream(), request.getContentLengthLong(), limits, what);
            return JsonBodyReader.parse(bytes, type.getCharset(), limits, what);
        } catch (InvalidMediaTypeException e) {
            throw unsupported(operation);
        } catch (JacksonException e) {
            throw invalid(operation, "the body is not valid JSON" + JsonBodyReader.place(e));
        } catch (IOException e) {
            throw invalid(operation, "the body was cut off");
        }
    }

    private static Map<String, List<String>> parameters(HttpServletRequest request, String operation) {
        Map<String, List<String>> texts = new LinkedHashMap<>();
        try {
            request.getParameterMap().forEach((name, values) -> texts.put(name, List.of(values)));
        } catch (IllegalStateException e) {
            throw invalid(operation, "the query or form is wrongly encoded, or larger than the web server allows");
        }
        return texts;
    }

    private static FailureException invalid(String operation, String problem) {
        return ErrorCode.INVALID_INPUT.exception(
                "Invalid input of " + operation, List.of(new DocumentFault("", problem)));
    }

    private static FailureException unsupported(String operation) {
        String message = "The " + operation
                + " takes application/json, application/x-www-form-urlencoded or multipart/form-data. Set Content-Type to one of them.";
        return new FailureException(Failure.reported(415, "UNSUPPORTED_MEDIA_TYPE", message, List.of()));
    }
}
