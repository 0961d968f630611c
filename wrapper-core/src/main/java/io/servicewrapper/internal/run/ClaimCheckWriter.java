package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.MissingNode;

/** Keeps one run's hops small, by moving what has grown into the claim-check store. */
final class ClaimCheckWriter {

    /** The most that a hop inside a loop or a fork carries of any one kind. */
    static final int CARRIED_BYTES = 16_384;

    /** A lane fills its list slowly, so with large chunks the hops of a long loop would outweigh a short one's. */
    private static final int LANE_CHUNK_BYTES = 1024;

    private static final int ITEM_CHUNK_BYTES = 65_536;

    private final ClaimCheckStore claimCheckStore;
    private final String workflowId;

    ClaimCheckWriter(ClaimCheckStore claimCheckStore, String workflowId) {
        this.claimCheckStore = claimCheckStore;
        this.workflowId = workflowId;
    }

    ClaimCheckValue keep(JsonNode value, int carriedBytes) {
        return JsonSizeEstimator.exceeds(value, carriedBytes)
                ? new ClaimCheckValue(null, claimCheckStore.put(workflowId, value))
                : new ClaimCheckValue(value, null);
    }

    /** The value, or a missing node if nothing is kept. */
    JsonNode open(ClaimCheckValue kept) {
        return kept.name() != null
                ? claimCheckStore.get(workflowId, kept.name())
                : requireNonNullElse(kept.value(), MissingNode.getInstance());
    }

    /** The unit's list with one more finished unit. */
    ChunkedList finish(ControlFrame.Unit unit, JsonNode entry) {
        boolean loopLane = unit instanceof ControlFrame.Lane && unit.items() != null;
        return append(unit.done(), List.of(entry), loopLane ? LANE_CHUNK_BYTES : CARRIED_BYTES / 2);
    }

    ChunkedList append(ChunkedList list, List<JsonNode> entries) {
        return append(list, entries, CARRIED_BYTES / 2);
    }

    private ChunkedList append(ChunkedList list, List<JsonNode> entries, int chunkBytes) {
        String earlier = list.earlier();
        List<JsonNode> recent = new ArrayList<>(list.recent());
        long size = recent.stream()
                .mapToLong(entry -> JsonSizeEstimator.of(entry, CARRIED_BYTES))
                .sum();
        for (JsonNode entry : entries) {
            recent.add(entry);
            size += JsonSizeEstimator.of(entry, CARRIED_BYTES);
            if (size > chunkBytes) {
                earlier = claimCheckStore.put(
                        workflowId,
                        Json.object()
                                .put("earlier", earlier)
                                .set("recent", Json.array().addAll(recent)));
                recent = new ArrayList<>();
                size = 0;
            }
        }
        return new ChunkedList(earlier, recent);
    }

    List<JsonNode> entries(ChunkedList list) {
        Deque<List<JsonNode>> chunks = new ArrayDeque<>(List.of(list.recent()));
        for (ChunkedList at = list; at.earlier() != null; ) {
            at = chunk(at.earlier());
            chunks.addFirst(at.recent());
        }
        return chunks.stream().flatMap(List::stream).toList();
    }

    /** The same entries, with the latest among the recent ones. */
    ChunkedList withRecent(ChunkedList list) {
        return list.recent().isEmpty() && list.earlier() != null ? chunk(list.earlier()) : list;
    }

    private ChunkedList chunk(String name) {
        JsonNode chunk = claimCheckStore.get(workflowId, name);
        return new ChunkedList(
                chunk.path("earlier").stringValue(null),
                chunk.path("recent").valueStream().toList());
    }

    LoopItems items(JsonNode array) {
        long size = JsonSizeEstimator.of(array, Long.MAX_VALUE);
        if (size <= CARRIED_BYTES / 2) {
            return new LoopItems(array.size(), 0, new ClaimCheckValue(array, null));
        }
        int perChunk = (int) Math.max(1, (long) ITEM_CHUNK_BYTES * array.size() / size);
        ArrayNode names = Json.array();
        for (int from = 0; from < array.size(); from += perChunk) {
            ArrayNode chunk = Json.array();
            IntStream.range(from, Math.min(array.size(), from + perChunk)).forEach(i -> chunk.add(array.path(i)));
            names.add(claimCheckStore.put(workflowId, chunk));
        }
        return new LoopItems(array.size(), perChunk, keep(names, 0));
    }

    JsonNode item(LoopItems items, int index) {
        JsonNode data = open(items.data());
        return items.perChunk() == 0
                ? data.path(index)
                : claimCheckStore
                        .get(workflowId, data.path(index / items.perChunk()).asString(""))
                        .path(index % items.perChunk());
    }
}
