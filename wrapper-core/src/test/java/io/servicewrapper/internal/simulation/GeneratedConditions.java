package io.servicewrapper.internal.simulation;

import io.servicewrapper.internal.support.Json;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Gives steps of a generated cookbook a condition, whose result the outside knows without knowing the run. */
final class GeneratedConditions {
    private static final JsonNode HOLDS = Json.read("{\"field\": \"note\", \"operator\": \"exists\"}");
    private static final JsonNode FAILS = Json.object().set("not", HOLDS);

    private GeneratedConditions() {}

    /** Reads get none, since later steps need their outputs. */
    static void add(JsonNode node, Random random) {
        node.forEach(child -> add(child, random));
        boolean reads = Set.of("read", "look").contains(node.path("operation").asString(""));
        if (node instanceof ObjectNode step
                && step.has("step_id")
                && !step.has("condition")
                && !reads
                && random.nextInt(3) == 0) {
            step.set("condition", random.nextBoolean() ? HOLDS : FAILS);
        }
    }

    /** The ids of the steps that are skipped, or lie inside or are attached to one that is. */
    static Set<String> skipped(JsonNode node) {
        Set<String> ids = new HashSet<>();
        if (node.path("condition").equals(FAILS)) {
            ids.addAll(node.findValuesAsString("step_id"));
        } else {
            node.forEach(child -> ids.addAll(skipped(child)));
        }
        return ids;
    }
}
