package io.servicewrapper.internal.gateway.history.search;

import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.StringNode;

/** Keeps the one page of rows that follows the search's cursor, however many rows it is offered. */
public final class PageCollector {
    private static final int MAX_SORTED_CHARS = 1024;

    private record Row(List<JsonNode> values, JsonNode item) {}

    private final SearchQuery search;
    private final boolean tiesDescending;
    private final String name;
    private final @Nullable List<JsonNode> after;
    private final PriorityQueue<Row> best;

    /** Rows that the search's order leaves equal are told apart by {@code ties} further values. */
    public PageCollector(SearchQuery search, int ties, boolean tiesDescending) {
        this.search = search;
        this.tiesDescending = tiesDescending;
        this.name = StableHash.of(Stream.concat(
                        search.order().stream()
                                .map(order -> order.descending() + order.field().text()),
                        search.groupBy().stream().map(Reference::text))
                .toArray());
        this.after = search.cursor() == null
                ? null
                : PageCursorCodec.read(search.cursor(), name, search.order().size() + ties);
        this.best = new PriorityQueue<>((a, b) -> compareRows(b.values(), a.values()));
    }

    public void offer(List<JsonNode> sortValues, List<JsonNode> ties, JsonNode item) {
        List<JsonNode> values = Stream.concat(sortValues.stream().map(PageCollector::bounded), ties.stream())
                .toList();
        if (after == null || compareRows(values, after) > 0) {
            best.add(new Row(values, item));
            if (best.size() > search.limit() + 1) {
                best.remove();
            }
        }
    }

    public JsonNode reply(String key) {
        List<Row> rows = best.stream()
                .sorted((a, b) -> compareRows(a.values(), b.values()))
                .limit(search.limit())
                .toList();
        return Json.object()
                .set(key, Json.array().addAll(rows.stream().map(Row::item).toList()))
                .put(
                        "next_cursor",
                        best.size() > rows.size()
                                ? PageCursorCodec.write(
                                        name, rows.get(rows.size() - 1).values())
                                : null);
    }

    /** A total order: numbers, texts, and then all else by its JSON. */
    static int compare(JsonNode a, JsonNode b) {
        if (rank(a) != rank(b)) {
            return Integer.compare(rank(a), rank(b));
        }
        return a.isNumber()
                ? a.decimalValue().compareTo(b.decimalValue())
                : Json.text(a).compareTo(Json.text(b));
    }

    private static int rank(JsonNode value) {
        return value.isNumber() ? 0 : value.isString() ? 1 : value.isNull() ? 3 : 2;
    }

    /** Rows without a value come last in either direction. */
    private int compareRows(List<JsonNode> a, List<JsonNode> b) {
        for (int i = 0; i < a.size(); i++) {
            int order = compare(a.get(i), b.get(i));
            if (order != 0) {
                boolean descending =
                        i < search.order().size() ? search.order().get(i).descending() : tiesDescending;
                return descending && !a.get(i).isNull() && !b.get(i).isNull() ? -order : order;
            }
        }
        return 0;
    }

    /** The values go into the cursor, which must stay small. */
    private static JsonNode bounded(JsonNode value) {
        if (value.isString()) {
            String text = value.stringValue();
            return text.length() > MAX_SORTED_CHARS ? StringNode.valueOf(text.substring(0, MAX_SORTED_CHARS)) : value;
        }
        return value.isNumber() || value.isBoolean() ? value : NullNode.getInstance();
    }
}
