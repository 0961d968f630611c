package io.servicewrapper.internal.web;

import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.springframework.http.HttpStatus;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes an endpoint's responses as bytes, so that the application's Jackson settings change nothing in them. */
public final class EndpointResponses {
    static final MediaType JSON_API = new MediaType("application", "vnd.api+json");

    private EndpointResponses() {}

    public static ServerResponse output(ServerResponse.BodyBuilder response, JsonNode output) {
        return json(response, MediaType.APPLICATION_JSON, output);
    }

    /** An RFC 9457 problem, or JSON:API errors for a caller who accepts them. */
    public static ServerResponse failure(Failure failure, ServerRequest request, Map<String, String> headers) {
        ServerResponse.BodyBuilder response = ServerResponse.status(failure.status());
        headers.forEach(response::header);
        if (failure.retryAfterMillis() > 0) {
            response.header("Retry-After", Long.toString((failure.retryAfterMillis() + 999) / 1000));
        }
        return wantsJsonApi(request)
                ? json(response, JSON_API, jsonApi(failure))
                : json(response, MediaType.APPLICATION_PROBLEM_JSON, problem(failure, request));
    }

    private static boolean wantsJsonApi(ServerRequest request) {
        try {
            return request.headers().accept().stream()
                    .anyMatch(type -> type.equalsTypeAndSubtype(JSON_API) && type.getQualityValue() > 0);
        } catch (InvalidMediaTypeException e) {
            return false;
        }
    }

    private static JsonNode problem(Failure failure, ServerRequest request) {
        return Json.object()
                .put("type", "about:blank")
                .put("title", title(failure))
                .put("status", failure.status())
                .put("detail", failure.message())
                .put("instance", request.servletRequest().getRequestURI())
                .put("code", failure.code())
                .set("details", Json.array().addAll(failure.details()));
    }

    /** One error for each detail, since JSON:API has no list within an error. */
    private static JsonNode jsonApi(Failure failure) {
        ArrayNode errors = Json.array();
        for (JsonNode detail : failure.details()) {
            ObjectNode error = jsonApiError(failure);
            if (detail.path("path").isString() && detail.path("message").isString()) {
                String path = detail.path("path").stringValue();
                error.put(
                        "detail", new DocumentFault(path, detail.path("message").stringValue()).toString());
                error.putObject("source").put("pointer", pointer(path));
            }
            errors.add(
                    error.set("meta", detail.isObject() ? detail : Json.object().set("detail", detail)));
        }
        return Json.object().set("errors", errors.isEmpty() ? errors.add(jsonApiError(failure)) : errors);
    }

    private static ObjectNode jsonApiError(Failure failure) {
        return Json.object()
                .put("status", Integer.toString(failure.status()))
                .put("code", failure.code())
                .put("title", title(failure))
                .put("detail", failure.message());
    }

    /** Turns {@code lines[0].qty} into {@code /lines/0/qty}. A handler's own path need not be a well-formed one. */
    private static String pointer(String path) {
        return Reference.parse(path)
                .map(reference -> reference.segments().stream())
                .orElseGet(() -> Arrays.stream(path.split("[.\\[\\]]")).filter(name -> !name.isEmpty()))
                .map(name -> "/" + name.replace("~", "~0").replace("/", "~1"))
                .collect(Collectors.joining());
    }

    private static String title(Failure failure) {
        HttpStatus status = HttpStatus.resolve(failure.status());
        return status == null ? "Error" : status.getReasonPhrase();
    }

    private static ServerResponse json(ServerResponse.BodyBuilder response, MediaType type, JsonNode body) {
        byte[] bytes = Json.bytes(body);
        return response.contentType(type).contentLength(bytes.length).build((request, servletResponse) -> {
            servletResponse.getOutputStream().write(bytes);
            return null;
        });
    }
}
