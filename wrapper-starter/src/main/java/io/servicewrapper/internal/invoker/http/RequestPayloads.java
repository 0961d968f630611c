package io.servicewrapper.internal.invoker.http;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import okhttp3.MediaType;
import tools.jackson.databind.JsonNode;

/** What HTTP mode and external operations share about the values that a request carries. */
public final class RequestPayloads {

    static final MediaType JSON = MediaType.get("application/json");
    static final String ACCEPT = "application/json, */*;q=0.8";

    private RequestPayloads() {}

    /** Whether this method carries its values in a body, and not in the query. */
    public static boolean inBody(String method) {
        return !method.equals("GET") && !method.equals("DELETE");
    }

    public static boolean holdsFile(JsonNode value) {
        return value.isPojo() || (value.isContainer() && value.valueStream().anyMatch(RequestPayloads::holdsFile));
    }

    /** Why the method cannot carry the payload, if it cannot. With {@code form}, the body is one even without a file. */
    static Optional<DocumentFault> fault(JsonNode payload, String method, boolean form) {
        if (!inBody(method) && holdsFile(payload)) {
            return Optional.of(
                    new DocumentFault("", "holds a file, which " + method + " cannot send. Use POST or PUT"));
        }
        return !payload.isObject() && (form || !inBody(method) || holdsFile(payload))
                ? Optional.of(
                        new DocumentFault("", "is " + Json.kind(payload) + ", but a query or a form needs an object"))
                : Optional.empty();
    }

    static String withQuery(String target, JsonNode fields) {
        StringBuilder url = new StringBuilder(target);
        char separator = target.contains("?") ? '&' : '?';
        for (Map.Entry<String, JsonNode> field : fields.properties()) {
            Iterable<JsonNode> values = field.getValue().isArray() ? field.getValue() : List.of(field.getValue());
            for (JsonNode value : values) {
                if (!value.isNull()) {
                    url.append(separator).append(PercentEncoding.component(field.getKey()));
                    url.append('=').append(PercentEncoding.component(Json.text(value)));
                    separator = '&';
                }
            }
        }
        return url.toString();
    }
}
