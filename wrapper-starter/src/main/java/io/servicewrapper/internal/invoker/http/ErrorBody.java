package io.servicewrapper.internal.invoker.http;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * The body of an error reply: {@code {code, message, details}}, the same under {@code error}, RFC 9457, JSON:API or
 * plain text.
 *
 * @param labelledProblem whether its media type is that of RFC 9457
 */
record ErrorBody(JsonNode body, boolean labelledProblem) {
    /** @param redirect the words that name a redirect's target, or nothing */
    Failure failure(int status, String reply, String redirect) {
        // The innermost object is the most specific.
        List<JsonNode> sources = body.path("error").isObject()
                ? List.of(body.path("error"), body)
                : isJsonApi() ? List.of(body.path("errors").path(0), body) : List.of(body);
        Optional<String> code = text(sources, "code", "error_code");
        String message = text(sources, "message", "detail", "error_description", "title", "error")
                .or(() -> scalar(body))
                .map(text -> ": " + text)
                .orElse(status / 100 == 3 && redirect.isEmpty() ? ", and redirects are not followed" : "");
        List<JsonNode> details = new ArrayList<>(details(sources));
        if (code.isEmpty() && hasProblemType()) {
            details.add(Json.object().set("type", body.path("type")));
        }
        return Failure.reported(
                status, code.orElse("HTTP_" + status), reply + " has status " + status + redirect + message, details);
    }

    /** The type {@code about:blank} says no more than the status. */
    private boolean hasProblemType() {
        return !List.of("", "about:blank").contains(body.path("type").stringValue(""))
                && (labelledProblem || Stream.of("title", "detail", "status").anyMatch(body::has));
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
