package io.servicewrapper.internal.failure;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.OperationException;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/**
 * Why an attempt failed. Its texts and details are cut to a bounded size, so that it always fits in a record.
 *
 * @param retryAfterMillis the least delay before another attempt, or 0
 * @param foreign whether the code is a handler's or another server's. It may be spelt like one of ours, and mean
 *     something else
 */
public record Failure(
        @JsonProperty("type") ErrorType type,
        @JsonProperty("code") String code,
        @JsonProperty("status") int status,
        @JsonProperty("message") String message,
        @JsonProperty("details") List<JsonNode> details,
        @JsonProperty("retry_after_millis") long retryAfterMillis,
        @JsonProperty("foreign") boolean foreign) {

    private static final int MAX_TEXT_BYTES = 4096;
    private static final int MAX_DETAILS_BYTES = 256 * 1024;

    public Failure {
        code = cut(code, MAX_TEXT_BYTES);
        message = cut(message, MAX_TEXT_BYTES);
        details = bounded(details);
    }

    /** A failure that a handler or another server reported, classified by its status. */
    public static Failure reported(int status, String code, String message, List<JsonNode> details) {
        boolean content = Stream.of(ErrorCode.CONTENT_FORBIDDEN, ErrorCode.CONTENT_NOT_FOUND)
                .anyMatch(own -> own.name().equals(code));
        return new Failure(
                content ? ErrorType.VALIDATION : ErrorType.ofStatus(status), code, status, message, details, 0, true);
    }

    /** The same, from the exception by which the public API reports one. */
    public static Failure reported(OperationException e) {
        List<JsonNode> details = e.details().stream().map(Failure::detail).toList();
        return reported(e.status(), e.code(), requireNonNullElse(e.getMessage(), e.code()), details);
    }

    public Failure withRetryAfter(long millis) {
        return new Failure(type, code, status, message, details, millis, foreign);
    }

    Failure asTransient() {
        return new Failure(ErrorType.TRANSIENT, code, status, message, details, retryAfterMillis, foreign);
    }

    public Failure withMessage(String text) {
        return new Failure(type, code, status, text, details, retryAfterMillis, foreign);
    }

    public Failure withDetails(List<JsonNode> others) {
        return new Failure(type, code, status, message, others, retryAfterMillis, foreign);
    }

    public boolean is(ErrorCode own) {
        return !foreign && code.equals(own.name());
    }

    /** Whether another attempt may help. */
    public boolean retryable() {
        return type != ErrorType.VALIDATION && type != ErrorType.BUSINESS;
    }

    /** The error fields of a failed record. */
    public ObjectNode toJson() {
        return Json.object()
                .put("error", message)
                .put("error_type", type.name())
                .put("error_code", code)
                .put("status_code", status)
                .set("details", Json.array().addAll(details));
    }

    /** The text in at most {@code maxBytes} of UTF-8, ending in an ellipsis if it was longer. */
    public static String cut(String text, int maxBytes) {
        if (text.length() <= maxBytes / 3) {
            return text;
        }
        byte[] bytes = text.substring(0, Math.min(text.length(), maxBytes + 1)).getBytes(UTF_8);
        if (bytes.length <= maxBytes) {
            return text;
        }
        int end = maxBytes - 3;
        while ((bytes[end] & 0xC0) == 0x80) {
            end--;
        }
        return new String(bytes, 0, end, UTF_8) + "…";
    }

    private static List<JsonNode> bounded(List<JsonNode> details) {
        List<JsonNode> kept = new ArrayList<>();
        long bytes = 0;
        for (JsonNode detail : details) {
            bytes += Json.bytes(detail).length;
            // The slack lets a list that was cut once, with its closing note, pass unchanged.
            if (bytes > MAX_DETAILS_BYTES + (kept.size() == details.size() - 1 ? 100 : 0)) {
                kept.add(new DocumentFault("", (details.size() - kept.size()) + " more left out for their size")
                        .toJson());
                break;
            }
            kept.add(detail);
        }
        return List.copyOf(kept);
    }

    private static JsonNode detail(Object detail) {
        try {
            return Json.MAPPER.valueToTree(detail);
        } catch (JacksonException | IllegalArgumentException e) {
            return StringNode.valueOf(detail.toString());
        }
    }
}
