package io.servicewrapper.internal.invoker.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import okhttp3.Headers;
import okhttp3.HttpUrl;
import okhttp3.MediaType;
import okhttp3.MultipartBody;
import okhttp3.Request;
import okhttp3.RequestBody;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** One endpoint of another party's API. It is called as in HTTP mode, but learns none of the run's ids. */
public final class ExternalApiClient {

    /** A 2xx reply. A body that is a file stands under the name of the output's one {@code file} field. */
    public record Reply(int status, Headers headers, JsonNode body) {}

    /**
     * What one call sends.
     *
     * @param pathValues holds the fields that the endpoint names
     * @param payload the body, or the query if the method has no body
     * @param form whether a body is multipart where no header says what it is
     */
    public record Message(JsonNode pathValues, JsonNode payload, Map<String, String> headers, boolean form) {}

    private final HttpSender sender;
    private final HttpReplyReader replies;
    private final BaseUrl base;
    private final PathTemplate path;
    private final String method;
    private final Set<String> fixedParameters;

    /** @param mask hides secrets in the body of an error, before its text is cut short */
    public ExternalApiClient(
            HttpSender sender,
            RunLimits limits,
            UnaryOperator<JsonNode> mask,
            String method,
            HttpUrl origin,
            String target) {
        this.sender = sender;
        this.replies = new HttpReplyReader(limits, mask);
        this.base = new BaseUrl(origin);
        this.path = new PathTemplate(target);
        this.method = method;
        this.fixedParameters = base.request(target).build().url().queryParameterNames();
    }

    /** Whether a body can be written as this media type. */
    public static boolean writes(String contentType) {
        MediaType type = MediaType.parse(contentType);
        return type != null && type.subtype().matches("(.*[+-])?json.*|x-www-form-urlencoded|form-data");
    }

    public boolean hasBody() {
        return RequestPayloads.inBody(method);
    }

    /** Whether a field of the payload goes into the URL's query. */
    public boolean inQuery(String field) {
        return path.fields().contains(field) ? path.inQuery(field) : !hasBody();
    }

    /** The fields that the endpoint names. */
    public List<String> pathFields() {
        return path.fields();
    }

    /**
     * Makes the call.
     *
     * @param operation names the operation in messages
     * @param takesText whether a reply in plain text gives {@code {"text": ...}}
     * @throws FailureException for anything but a 2xx reply that can be read
     */
    public Reply call(
            Message message, OperationAttempt call, String operation, @Nullable String fileField, boolean takesText)
            throws InterruptedException {
        Headers headers = Headers.of(message.headers());
        MediaType type = requireNonNullElse(
                MediaType.parse(requireNonNullElse(headers.get("Content-Type"), "")),
                message.form() ? MultipartBody.FORM : RequestPayloads.JSON);
        List<DocumentFault> faults = new ArrayList<>(path.check(message.pathValues(), "the endpoint's path"));
        RequestPayloads.fault(message.payload(), method, type.subtype().contains("form"))
                .ifPresent(faults::add);
        if (!hasBody()) {
            // Many servers take the last of two parameters, which would let an input replace a configured one.
            fixedParameters.stream()
                    .filter(message.payload()::hasNonNull)
                    .forEach(name -> faults.add(new DocumentFault(name, "is already set in the endpoint's query")));
        }
        if (!faults.isEmpty()) {
            throw ErrorCode.INVALID_INPUT.exception("Invalid input of " + operation, faults);
        }
        String target = path.fill(message.pathValues());
        Request.Builder request = hasBody()
                ? base.request(target).method(method, body(message.payload(), type))
                : base.request(RequestPayloads.withQuery(target, message.payload()))
                        .method(method, null);
        IdHeaders.addKeysTo(request.header("Accept", RequestPayloads.ACCEPT), call);
        message.headers().forEach(request::header);
        // A webhook's path is as secret as a key.
        String callee = operation + " (" + method + " " + base + ")";
        return sender.send(
                request.build(),
                call.deadline(),
                callee,
                reply -> new Reply(reply.code(), reply.headers(), replies.output(reply, callee, fileField, takesText)));
    }

    private static RequestBody body(JsonNode payload, MediaType type) {
        if (RequestPayloads.holdsFile(payload) || type.subtype().equals("form-data")) {
            return MultipartBodyWriter.of(payload);
        }
        if (type.subtype().equals("x-www-form-urlencoded")) {
            String query = RequestPayloads.withQuery("", payload);
            return RequestBody.create(query.replaceFirst("^\\?", "").getBytes(UTF_8), type);
        }
        return RequestBody.create(Json.bytes(payload), type);
    }
}
