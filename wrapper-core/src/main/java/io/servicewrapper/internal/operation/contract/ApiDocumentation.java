package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * What an entry says for OpenAPI alone. Release 0.1.0 ignored these keys, so a wrong value only warns.
 *
 * @param summary empty if there is none
 * @param security OpenAPI's list of requirements, or a missing node
 * @param securitySchemes those that the requirements name
 * @param responses OpenAPI's response objects, by status
 */
public record ApiDocumentation(
        String summary,
        List<String> tags,
        JsonNode security,
        Map<String, JsonNode> securitySchemes,
        Map<String, JsonNode> responses) {

    public static final ApiDocumentation NONE =
            new ApiDocumentation("", List.of(), MissingNode.getInstance(), Map.of(), Map.of());

    static final Set<String> KEYS = Set.of("summary", "tags", "security", "responses");

    private static final List<String> RESPONSE_KEYS = List.of("description", "headers", "content", "links");

    /** @param schemes the file's {@code security_schemes} */
    static ApiDocumentation read(JsonObjectReader entry, JsonNode schemes) {
        JsonNode security = valueOrWarning(
                entry,
                "security",
                list -> list.isArray()
                        && list.valueStream()
                                .allMatch(each ->
                                        each.isObject() && each.valueStream().allMatch(ApiDocumentation::isTexts)),
                "an array such as [{\"bearerAuth\": []}]");
        Map<String, JsonNode> named = new LinkedHashMap<>();
        JsonNode bearer = Json.object().put("type", "http").put("scheme", "bearer");
        security.forEach(requirement -> requirement
                .propertyNames()
                .forEach(name -> named.put(name, schemes.has(name) ? schemes.path(name) : bearer)));
        return new ApiDocumentation(
                valueOrWarning(entry, "summary", JsonNode::isString, "text").stringValue(""),
                valueOrWarning(entry, "tags", ApiDocumentation::isTexts, "an array of texts")
                        .valueStream()
                        .map(JsonNode::stringValue)
                        .toList(),
                security,
                named,
                responses(entry));
    }

    /** The {@code security_schemes} at the top of the file, or a missing node. */
    static JsonNode schemes(JsonObjectReader file) {
        return valueOrWarning(
                file,
                "security_schemes",
                all -> all.isObject() && all.valueStream().allMatch(each -> each.has("type")),
                "an object such as {\"login\": {\"type\": \"http\", \"scheme\": \"basic\"}}");
    }

    private static Map<String, JsonNode> responses(JsonObjectReader entry) {
        Map<String, JsonNode> responses = new LinkedHashMap<>();
        JsonNode written =
                valueOrWarning(entry, "responses", JsonNode::isObject, "an object with a key for each status");
        JsonObjectReader all = entry.child("responses");
        for (String status : written.propertyNames()) {
            if (!status.matches("[1-5](\\d\\d|XX)|default")) {
                if (!JsonObjectReader.isAnnotation(status)) {
                    all.warn(status, "is no status, and is ignored. Write one such as 404, 4XX or default");
                }
                continue;
            }
            JsonNode response =
                    valueOrWarning(all, status, each -> each.isString() || each.isObject(), "text or an object");
            if (response.isString()) {
                responses.put(status, Json.object().set("description", response));
            } else if (response.isObject()) {
                all.child(status).warnOfUnknownKeys(RESPONSE_KEYS);
                responses.put(status, Json.shallowCopy(response).retain(RESPONSE_KEYS));
            }
        }
        return responses;
    }

    private static JsonNode valueOrWarning(
            JsonObjectReader keys, String key, Predicate<JsonNode> fits, String expectation) {
        if (keys.has(key) && fits.test(keys.get(key))) {
            return keys.get(key);
        }
        if (keys.has(key)) {
            keys.warn(key, "is ignored, since it must be " + expectation);
        }
        return MissingNode.getInstance();
    }

    private static boolean isTexts(JsonNode value) {
        return value.isArray() && value.valueStream().allMatch(JsonNode::isString);
    }
}
