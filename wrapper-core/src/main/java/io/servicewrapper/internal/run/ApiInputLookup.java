package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Nest;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.Limits;
import io.servicewrapper.internal.reference.Lookup;
import io.servicewrapper.internal.reference.Reference;
import java.util.HashMap;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/**
 * What references mean when only {@code api_input} is known, and the items that loops take from it. It tells whether a
 * mended input changes that of a step, while the outputs that the step also needs are not at hand.
 */
final class ApiInputLookup implements Lookup {
    private final Strand strand;
    private final Map<String, JsonNode> items = new HashMap<>();

    /** @param positions that of the item in each loop around the step, by the loop's id, outermost first */
    ApiInputLookup(Strand strand, Map<String, Integer> positions) {
        this.strand = strand;
        positions.forEach((id, position) -> {
            if (strand.cookbook.find(id).map(Nest::step).orElse(null) instanceof Step.Loop loop) {
                JsonNode item =
                        strand.world.values().open(loop.items().fill(this)).path(position);
                items.put("current", item);
                items.put(requireNonNullElse(loop.as(), "current"), item);
            }
        });
    }

    String hash(Step.Task task) {
        return StandingWrites.hash(task.input().fill(this));
    }

    /** What is not known reads as empty text, so that the text around it can still be written. */
    @Override
    public JsonNode find(Reference reference) {
        String root = reference.root();
        boolean named = root.equals("api_input") || root.equals("context");
        JsonNode start = named
                ? strand.cookbook.input()
                : items.getOrDefault(root, strand.cookbook.input().path(root));
        JsonNode value = reference.follow(start, 1, strand.world.values()::open);
        return value.isMissingNode() ? StringNode.valueOf("") : value;
    }

    @Override
    public JsonNode expand(JsonNode value) {
        return strand.world.values().expand(value);
    }

    @Override
    public Limits limits() {
        return strand.limits();
    }
}
