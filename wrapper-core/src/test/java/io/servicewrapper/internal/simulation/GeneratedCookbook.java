package io.servicewrapper.internal.simulation;

import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/**
 * A random cookbook of all step types, nested. The input of each write names its step and, under {@code at}, the items
 * of the loops around it, so the outside can tell which write a call is without knowing the run.
 */
final class GeneratedCookbook {
    /** The id of the loop that is claimed in ranges, and the name of its items in the input. */
    static final String LONG_LOOP = "long";

    /** What a step may refer to: the reads that have surely run, and the items of the loops around it. */
    private record Scope(List<String> reads, List<String> items, int depth) {
        Scope nested() {
            return new Scope(new ArrayList<>(reads), new ArrayList<>(items), depth + 1);
        }
    }

    private final Random random;
    private final ObjectNode document = Json.object().put("workflow_id", "wf");
    private final List<String> signals = new ArrayList<>();
    private final int compensatedPercent;
    private final int size;
    private final boolean undoneByAlpha;
    private int count;

    /** @param longLoop whether to begin with a concurrent loop that is long enough to be claimed in ranges */
    GeneratedCookbook(Random random, boolean longLoop) {
        this.random = random;
        this.compensatedPercent = oneOf(0, 50, 50, 100);
        this.undoneByAlpha = oneIn(2);
        // Most faults need only a few steps, and a small run leaves time for more seeds.
        this.size = oneIn(20) ? 9 : oneOf(1, 1, 2, 2, 2, 3, 3, 4);
        ObjectNode input = document.putObject("api_input").put("note", "first");
        input.putArray("items").add("X").add("Y").add("Z");
        // A large cookbook is left in the store while a loop or a fork runs.
        input.putArray("ballast").addAll(Collections.nCopies(oneIn(250) ? 45 : 0, StringNode.valueOf("b".repeat(400))));
        document.put("timeout_ms", oneOf(0, 300_000, 300_000, 9000, 2500, 300));
        Scope scope = new Scope(new ArrayList<>(), List.of(), 0);
        ArrayNode steps = document.putArray("steps");
        if (longLoop) {
            steps.add(longLoop(input, scope));
        }
        steps.addAll(sequence(scope, 1 + random.nextInt(Math.min(size, 4))));
    }

    /** Makes it long enough to travel in the compact form, with that many reads before its steps and more after them. */
    void lengthen(int readsBefore) {
        ArrayNode steps = (ArrayNode) document.path("steps");
        for (int i = 0; i < readsBefore + 10; i++) {
            ObjectNode read = steps.insertObject(i < readsBefore ? i : steps.size());
            read.put("step_id", "more-" + i)
                    .put("service", i % 2 == 0 ? "beta" : "alpha")
                    .put("operation", "look");
            read.putObject("input").put("ballast", "b".repeat(1700));
        }
    }

    /** Has the run go out for delivery before one of its later steps, or before a new last one. */
    void deliver() {
        ArrayNode steps = (ArrayNode) document.path("steps");
        if (steps.size() == 1 || oneIn(2)) {
            write(steps.addObject().put("step_id", "noted"), new Scope(new ArrayList<>(), List.of(), 0));
        }
        document.putObject("delivery").put("on_result", id(steps.get(1 + random.nextInt(steps.size() - 1))));
    }

    ObjectNode document() {
        return document;
    }

    /** The name that each signal step waits for. */
    List<String> signals() {
        return signals;
    }

    private ArrayNode sequence(Scope scope, int length) {
        ArrayNode steps = Json.array();
        for (int i = 0; i < length; i++) {
            steps.add(step(scope));
        }
        return steps;
    }

    private ObjectNode step(Scope scope) {
        boolean leaf = scope.depth() >= 3 || count >= size;
        ObjectNode step = Json.object().put("step_id", "s" + count++);
        boolean catches = oneIn(6);
        switch (random.nextInt(leaf ? 9 : 16)) {
            case 0, 1, 2 -> read(step, catches ? scope.nested() : scope);
            case 3 -> step.put("type", "wait").put("duration", oneOf("300ms", "5s", "2m"));
            case 9 -> step.put("type", "steps").set("steps", sequence(scope.nested(), 2));
            case 10 -> choice(step, scope);
            case 11, 12 -> loop(step, scope);
            case 13, 14 -> fork(step, scope);
            case 15 -> signal(step, scope);
            default -> write(step, scope);
        }
        if (step.has("type") && oneIn(8)) {
            step.put("service", service());
        }
        if (catches) {
            step.set("on_error", oneIn(2) ? StringNode.valueOf("continue") : fallback(step, scope));
        }
        return step;
    }

    private void read(ObjectNode step, Scope scope) {
        task(step, oneOf("read", "look")).putObject("input");
        scope.reads().add(id(step));
    }

    private ObjectNode write(ObjectNode step, Scope scope) {
        boolean compensated = random.nextInt(100) < compensatedPercent;
        boolean byContract = oneIn(2);
        task(step, byContract ? "write" : "call");
        if (byContract ? oneIn(2) : !compensated || oneIn(2)) {
            step.put("mutates", true);
        }
        ObjectNode input = input(step, scope).put("step", id(step));
        if (!scope.reads().isEmpty() && oneIn(2)) {
            input.put("seen", read(scope, "value"));
        }
        if (oneIn(3)) {
            input.put("note", count % 2 == 0 ? "{{note}}" : "{{file2string(string2file(context.api_input.note))}}");
        }
        if (compensated) {
            ObjectNode undo =
                    task(step.putObject("compensate").put("step_id", "undo-" + id(step)), oneOf("write", "call"));
            if (undoneByAlpha) {
                undo.put("service", "alpha");
            }
            input(undo, scope).put("undo", id(step)).put("receipt", "{{steps." + id(step) + ".output.receipt}}");
            if (oneIn(3)) {
                step.put("compensate_in_doubt", true);
            }
        }
        return input;
    }

    private static ObjectNode input(ObjectNode task, Scope scope) {
        ObjectNode input = task.putObject("input");
        ArrayNode at = input.putArray("at");
        scope.items().forEach(item -> at.add("{{" + item + "}}"));
        return input;
    }

    private ObjectNode task(ObjectNode step, String operation) {
        step.put("service", oneIn(150) ? "nobody" : service()).put("operation", operation);
        if (oneIn(3)) {
            step.putObject("retry").put("max_attempts", oneOf(1, 1, 3)).put("delay_ms", oneOf(10, 1000, 70_000));
        }
        return step;
    }

    private ObjectNode fallback(ObjectNode failing, Scope scope) {
        ObjectNode step = Json.object().put("step_id", "instead-" + id(failing));
        write(step, scope).put("instead", id(failing));
        return step;
    }

    private void choice(ObjectNode step, Scope scope) {
        String value = scope.reads().isEmpty() ? "{{note}}" : read(scope, "value");
        if (oneIn(2)) {
            step.put("type", "if")
                    .putObject("condition")
                    .put("field", value)
                    .put("operator", "eq")
                    .put("value", 1);
            step.set("then", step(scope.nested())).set("else", step(scope.nested()));
        } else {
            step.put("type", "switch")
                    .put("expression", value)
                    .putObject("cases")
                    .set("0", step(scope.nested()));
            step.set("default", step(scope.nested()));
        }
    }

    private void loop(ObjectNode step, Scope scope) {
        Scope body = scope.nested();
        body.items().add("item-" + id(step));
        step.put("type", "foreach")
                .put("iterator", scope.reads().isEmpty() || oneIn(4) ? "{{items}}" : read(scope, "list"))
                .put("as", "item-" + id(step))
                .put("concurrency", oneOf(1, 1, 2, 3))
                .put("fail_fast", oneIn(3))
                .set("body", sequence(scope.items().isEmpty() ? body : body.nested(), oneOf(1, 1, 2)));
    }

    private ObjectNode longLoop(ObjectNode input, Scope scope) {
        ArrayNode items = input.putArray(LONG_LOOP);
        IntStream.range(0, oneOf(9, 12, 14)).forEach(n -> items.add("L" + n));
        ObjectNode step = Json.object().put("step_id", LONG_LOOP);
        loop(step, scope);
        step.put("iterator", "{{" + LONG_LOOP + "}}").put("concurrency", Math.min(items.size() / 3, oneOf(3, 4)));
        return oneIn(6) ? step.put("on_error", "continue") : step;
    }

    private void fork(ObjectNode step, Scope scope) {
        ArrayNode branches =
                step.put("type", "fork_join").put("fail_fast", oneIn(3)).putArray("parallel");
        for (int left = oneOf(1, 2, 2, 3); left > 0; left--) {
            branches.add(step(scope.nested()));
        }
        if (oneIn(5)) {
            write(step.putObject("join").put("step_id", "join-" + id(step)), scope);
        }
    }

    /** A signal step, and a write that shows its payload to the outside. */
    private void signal(ObjectNode step, Scope scope) {
        String gate = "gate-" + id(step);
        signals.add(oneOf("go", "stop"));
        ArrayNode steps = step.put("type", "steps").putArray("steps");
        steps.addObject()
                .put("step_id", gate)
                .put("type", "signal")
                .put("name", signals.get(signals.size() - 1))
                .put("timeout", oneOf("2s", "10s", "1h"));
        write(steps.addObject().put("step_id", "after-" + gate), scope).put("signal", "{{steps." + gate + ".output}}");
    }

    private String read(Scope scope, String field) {
        return "{{steps." + scope.reads().get(random.nextInt(scope.reads().size())) + ".output." + field + "}}";
    }

    private String service() {
        return oneOf("alpha", "beta");
    }

    private static String id(JsonNode step) {
        return step.path("step_id").asString();
    }

    private boolean oneIn(int odds) {
        return random.nextInt(odds) == 0;
    }

    @SafeVarargs
    private <T> T oneOf(T... options) {
        return options[random.nextInt(options.length)];
    }
}
