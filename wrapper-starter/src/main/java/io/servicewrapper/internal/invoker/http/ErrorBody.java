package io.servicewrapper.internal.invoker.http;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.Json;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * The body of an error reply: {@code {code, message, details}}, the same under {@code error}, RFC 9457, JSON:API or
 * plain text.
 */
record ErrorBody(JsonNode body) {
    Failure failure(int status, String reply) {
        // The innermost object is the most specific.
        List<JsonNode> sources = body.path("error").isObject()
                ? List.of(body.path("error"), body)
                : isJsonApi() ? List.of(body.path("errors").path(0), body) : List.of(body);
        String code = text(sources, "code", "error_code").orElse("HTTP_" + status);
        String message = text(sources, "message", "detail", "error_description", "title", "error")
                .or(() -> scalar(body))
                .map(text -> ": " + text)
                .orElse(status / 100 == 3 ? ", and redirects are not followed" : "");
        return Failure.reported(status, code, reply + " has status " + status + message, details(sources));
    }

    private boolean isJsonApi() {
        return body.path("errors").path(0).isObject()
                && text(List.of(body), "code", "message", "detail", "title").isEmpty();
    }

    private static List<JsonNode> details(List<JsonNode> sources) {
        return values(sources, "details", "errors", "invalid-params")
                .filter(value -> !Json.absent(value))
                .findFirst()
                .or(() ->
                        values(sources, "detail").filter(JsonNode::isContainer).findFirst())
                .map(value -> value.isArray() ? List.copyOf(value.values()) : List.of(value))
                .orElse(List.of());
    }

    private static Optional<String> text(List<JsonNode> sources, String... keys) {
        return values(sources, keys).flatMap(value -> scalar(value).stream()).findFirst();
    }

    private static Stream<JsonNode> values(List<JsonNode> sources, String... keys) {
        return sources.stream().flatMap(source -> Arrays.stream(keys).map(source::path));
    }

    private static Optional<String> scalar(JsonNode value) {
        return value.isString() || value.isNumber()
                ? Optional.of(Json.text(value).strip()).filter(text -> !text.isEmpty())
                : Optional.empty();
    }
}
