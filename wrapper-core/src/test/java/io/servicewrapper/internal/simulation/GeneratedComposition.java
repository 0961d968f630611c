package io.servicewrapper.internal.simulation;

import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Puts steps of a generated cookbook into {@code while} and {@code until} steps, under exclusive keys, and into shipped
 * cookbooks. The input of each write gains the {@code rounds} of the repeats around it, and who is {@code holding} each key.
 */
final class GeneratedComposition {
    static final Map<String, Integer> KEY_LIMITS = Map.of("one", 1, "two", 2);

    /** What is around a step: references to its items and rounds, and the holder of each key. */
    private record Scope(List<String> items, List<String> rounds, Map<String, String> holders) {
        static final Scope NONE = new Scope(List.of(), List.of(), Map.of());
    }

    private final Random random;

    private GeneratedComposition(Random random) {
        this.random = random;
    }

    /** A step that is to be shipped stays in its place with a mark, so that the checkers see the whole run in one document. */
    static void add(ObjectNode cookbook, Random random) {
        new GeneratedComposition(random).inside(cookbook, Scope.NONE);
    }

    private void inside(JsonNode node, Scope scope) {
        if (node instanceof ArrayNode list) {
            for (int i = 0; i < list.size(); i++) {
                list.set(i, visit("", list.get(i), scope));
            }
        } else if (node instanceof ObjectNode object) {
            for (Map.Entry<String, JsonNode> field : object.properties()) {
                String key = field.getKey();
                Scope own = key.equals("body")
                        ? new Scope(
                                with(scope.items, "{{" + object.path("as").asString() + "}}"),
                                scope.rounds,
                                scope.holders)
                        : scope;
                field.setValue(key.equals("condition") ? field.getValue() : visit(key, field.getValue(), own));
            }
        }
    }

    private JsonNode visit(String place, JsonNode node, Scope scope) {
        if (!(node instanceof ObjectNode step) || !step.has("step_id")) {
            inside(node, scope);
            return node;
        }
        if (place.equals("compensate")) {
            // Whether the run still holds the keys around its task depends on where it has failed.
            return compose(step, new Scope(scope.items, scope.rounds, Map.of()));
        }
        return !place.equals("join") && scope.rounds.size() < 2 && oneIn(5)
                ? repeat(step, scope)
                : compose(step, scope);
    }

    private ObjectNode compose(ObjectNode step, Scope around) {
        Scope scope = maybeExclusive(step, around);
        JsonNode fallback = step.remove("on_error");
        inside(step, scope);
        if (fallback != null) {
            // It also stands in for a step that has not got its key.
            step.set("on_error", visit("on_error", fallback, around));
        }
        if (step.path("input").has("at")) {
            ObjectNode input = step.withObjectProperty("input");
            scope.rounds.forEach(input.putArray("rounds")::add);
            scope.holders.forEach(input.putObject("holding")::put);
        }
        return maybeShipped(step);
    }

    private ObjectNode repeat(ObjectNode step, Scope around) {
        String id = step.path("step_id").asString();
        ObjectNode repeat = Json.object().put("step_id", "repeat-" + id).put("max_iterations", 3);
        Scope outer = maybeExclusive(repeat, around);
        // Later steps need the outputs of reads and signals.
        boolean mayGiveNothing = !id.startsWith("gate-")
                && !Set.of("read", "look").contains(step.path("operation").asString(""));
        boolean testsFirst = mayGiveNothing && oneIn(2);
        ArrayNode body = repeat.put("type", testsFirst ? "while" : "until").putArray("body");
        // A loop or a call hides the index, and this step's output shows it to all.
        body.addObject()
                .put("step_id", "round-" + id)
                .put("type", "switch")
                .put("expression", "{{index}}")
                .putObject("cases")
                .putArray("none");
        body.add(compose(
                step,
                new Scope(outer.items, with(outer.rounds, "{{steps.round-" + id + ".output.value}}"), outer.holders)));
        ObjectNode condition = repeat.putObject("condition");
        if (!testsFirst && oneIn(2)) {
            body.addObject()
                    .put("step_id", "poll-" + id)
                    .put("service", service())
                    .put("operation", "read")
                    .putObject("input");
            condition
                    .put("field", "steps.poll-" + id + ".output.value")
                    .put("operator", "eq")
                    .put("value", 1);
        } else {
            condition
                    .put("field", "index")
                    .put("operator", testsFirst ? "lt" : "gte")
                    .put("value", random.nextInt(testsFirst ? 3 : 2));
        }
        if (oneIn(2)) {
            repeat.put("interval", List.of("0s", "300ms", "5s", "2m").get(random.nextInt(4)));
        }
        if (mayGiveNothing && oneIn(5)) {
            repeat.put("on_error", "continue");
        }
        return mayGiveNothing ? maybeShipped(repeat) : repeat;
    }

    private Scope maybeExclusive(ObjectNode step, Scope scope) {
        if (!oneIn(4)) {
            return scope;
        }
        String key = oneIn(4) ? "two" : "one";
        step.putObject("exclusive")
                .put("key", key)
                .put("limit", KEY_LIMITS.get(key))
                .put("timeout", oneIn(4) ? "1s" : "3m");
        Map<String, String> holders = new TreeMap<>(scope.holders);
        holders.putIfAbsent(key, step.path("step_id").asString() + scope.items + scope.rounds);
        return new Scope(scope.items, scope.rounds, holders);
    }

    private ObjectNode maybeShipped(ObjectNode step) {
        boolean undoes = step.path("input").has("undo");
        return oneIn(4)
                ? step.put(
                        ShippedSteps.MARK,
                        undoes && !step.path("service").asString().equals("nobody")
                                ? step.path("service").asString()
                                : service())
                : step;
    }

    private static List<String> with(List<String> list, String more) {
        return Stream.concat(list.stream(), Stream.of(more)).toList();
    }

    private String service() {
        return oneIn(2) ? "alpha" : "beta";
    }

    private boolean oneIn(int odds) {
        return random.nextInt(odds) == 0;
    }
}
