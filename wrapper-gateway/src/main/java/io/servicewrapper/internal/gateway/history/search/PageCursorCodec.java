package io.servicewrapper.internal.gateway.history.search;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.util.Base64;
import java.util.List;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** A cursor holds the sort values of a page's last row, and names the order that they belong to. */
public final class PageCursorCodec {
    private static final int VERSION = 1;

    private PageCursorCodec() {}

    public static String write(String order, List<JsonNode> values) {
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(Json.bytes(Json.array().add(VERSION).add(order).addAll(values)));
    }

    public static List<JsonNode> read(String cursor, String order, int count) {
        JsonNode parts;
        try {
            parts = Json.read(Base64.getUrlDecoder().decode(cursor));
        } catch (IllegalArgumentException | JacksonException e) {
            throw wrong();
        }
        if (parts.path(0).intValue(0) != VERSION
                || !parts.path(1).stringValue("").equals(order)
                || parts.size() != count + 2) {
            throw wrong();
        }
        return parts.valueStream().skip(2).toList();
    }

    public static FailureException wrong() {
        return ErrorCode.INVALID_INPUT.exception(
                "The cursor is wrong",
                List.of(new DocumentFault("cursor", "must be the next_cursor of a reply to the same request")));
    }
}
