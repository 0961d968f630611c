package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.gateway.history.search.PageCursorCodec;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.LongNode;
import tools.jackson.databind.node.StringNode;

/** A place in the list of runs, which is in the reverse of this order. */
public record RunListPosition(long startedAt, String key) implements Comparable<RunListPosition> {
    private static final String ORDER = "newest";

    static @Nullable RunListPosition ofCursor(@Nullable String cursor) {
        if (cursor == null) {
            return null;
        }
        List<JsonNode> values = PageCursorCodec.read(cursor, ORDER, 2);
        String key = values.get(1).stringValue("");
        if (!values.get(0).isIntegralNumber() || !values.get(0).canConvertToLong() || !key.matches("[0-9a-f]{1,64}")) {
            throw PageCursorCodec.wrong();
        }
        return new RunListPosition(values.get(0).longValue(), key);
    }

    String cursor() {
        return PageCursorCodec.write(ORDER, values());
    }

    List<JsonNode> values() {
        return List.of(LongNode.valueOf(startedAt), StringNode.valueOf(key));
    }

    @Override
    public int compareTo(RunListPosition other) {
        return startedAt == other.startedAt ? key.compareTo(other.key) : Long.compare(startedAt, other.startedAt);
    }
}
