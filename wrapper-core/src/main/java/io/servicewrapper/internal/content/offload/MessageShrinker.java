package io.servicewrapper.internal.content.offload;

import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** Makes room in a message that would pass the size limit, by storing its largest values. */
public final class MessageShrinker {

    /** Below this, a descriptor saves next to nothing. */
    private static final int LEAST_BYTES = 1024;

    private record Candidate(JsonNode value, String stepId, long size) {}

    private final LargeValueOffloader offloader;
    private final String workflowId;
    private final List<Candidate> candidates = new ArrayList<>();
    private final IdentityHashMap<JsonNode, JsonNode> descriptors = new IdentityHashMap<>();

    public MessageShrinker(LargeValueOffloader offloader, String workflowId) {
        this.offloader = offloader;
        this.workflowId = workflowId;
    }

    /** Offers a step's output or a run's input: its fields, or the whole if it is made of many small ones. */
    public void offer(JsonNode data, String stepId) {
        Candidate whole = candidate(data, stepId);
        List<Candidate> fields = data.isObject() && !DescriptorFormat.isMarked(data)
                ? data.valueStream()
                        .map(field -> candidate(field, stepId))
                        .filter(field -> field.size() >= LEAST_BYTES)
                        .toList()
                : List.of();
        if (fields.stream().mapToLong(Candidate::size).sum() * 2 > whole.size()) {
            candidates.addAll(fields);
        } else if (whole.size() >= LEAST_BYTES) {
            candidates.add(whole);
        }
    }

    /** The message with about {@code excess} bytes fewer, or nothing if no more can be stored. */
    public Optional<JsonNode> shrink(JsonNode message, long excess) {
        if (candidates.isEmpty()) {
            return Optional.empty();
        }
        candidates.sort(Comparator.comparingLong(Candidate::size));
        for (long saved = 0; saved < excess && !candidates.isEmpty(); ) {
            Candidate largest = candidates.remove(candidates.size() - 1);
            if (!descriptors.containsKey(largest.value())) {
                descriptors.put(largest.value(), offloader.store(largest.value(), workflowId, largest.stepId()));
                saved += largest.size();
            }
        }
        return Optional.of(replace(message));
    }

    /** A record holds the same output in up to three places, and all are replaced. */
    private JsonNode replace(JsonNode value) {
        JsonNode descriptor = descriptors.get(value);
        return descriptor != null ? descriptor : JsonTreeRewriter.map(value, (name, child) -> replace(child));
    }

    private static Candidate candidate(JsonNode value, String stepId) {
        return new Candidate(value, stepId, JsonSizeEstimator.of(value, Integer.MAX_VALUE));
    }
}
