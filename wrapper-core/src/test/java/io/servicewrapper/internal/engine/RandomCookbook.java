package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/** A random nested cookbook, together with a plain recursive evaluator that shares no code with the interpreter. */
final class RandomCookbook {

    /** What a step sees: finished outputs, and the innermost loop's item. */
    record Seen(Map<String, JsonNode> outputs, JsonNode item, int index) {}

    record Node(String id, ObjectNode json, Function<Seen, JsonNode> meaning) {
        JsonNode evaluate(Seen seen) {
            JsonNode output = meaning.apply(seen);
            seen.outputs().put(id, output);
            return output;
        }
    }

    private static final List<String> OPERATIONS =
            List.of("echo", "echo", "read", "read", "write", "write", "shaky", "gate");

    private final Random random;
    private final List<Node> steps;
    private final String padding;
    private int ids;

    /** The input of each task that the evaluator has run. */
    final List<JsonNode> calls = new ArrayList<>();

    /** The names of the signals that the run waits for. Each must come with its name as its payload. */
    final List<String> signals = new ArrayList<>();

    private final boolean compensated;

    /** Whether a failure of the gate would not end the run, which the evaluator does not model. */
    private boolean noGate;

    RandomCookbook(Random random) {
        this(random, false);
    }

    /** In a compensated cookbook, the operation "undo" undoes each task, with that task's output as its input. */
    RandomCookbook(Random random, boolean compensated) {
        this.compensated = compensated;
        this.noGate = compensated;
        this.random = random;
        // Some are large enough to be parked, and to spill their outputs into chunks.
        this.padding = "x".repeat(random.nextInt(4) == 0 ? 3000 : 0);
        this.steps = sequence(3, new ArrayList<>(), false);
    }

    JsonNode message() {
        return Json.object().put("workflow_id", "wf").put("timeout_ms", 0).set("steps", array(steps));
    }

    /** The outputs of the top-level steps. */
    JsonNode evaluate() {
        return byId(steps, new Seen(new HashMap<>(), null, 0));
    }

    private List<Node> sequence(int depth, List<String> tasks, boolean inLoop) {
        return IntStream.range(0, 1 + random.nextInt(3))
                .mapToObj(n -> step(depth, tasks, inLoop))
                .toList();
    }

    /** Adds to {@code tasks} those that later steps may refer to. */
    private Node step(int depth, List<String> tasks, boolean inLoop) {
        String id = "s" + ids++;
        ObjectNode json = Json.object().put("step_id", id);
        return new Node(
                id,
                json,
                switch (depth == 0 ? 0 : random.nextInt(10)) {
                    case 6 -> pause(json, inLoop);
                    case 7 -> recovered(json, depth, tasks, inLoop);
                    case 1 -> group(json, sequence(depth - 1, tasks, inLoop));
                    case 2 -> choice(json, apart(2, depth, tasks, inLoop), inLoop);
                    case 3, 4 -> loop(json, sequence(depth - 1, new ArrayList<>(tasks), true));
                    case 5 -> fork(json, apart(1 + random.nextInt(4), depth, tasks, inLoop));
                    default -> task(json, tasks, inLoop);
                });
    }

    private List<Node> apart(int count, int depth, List<String> tasks, boolean inLoop) {
        List<String> before = List.copyOf(tasks);
        return IntStream.range(0, count)
                .mapToObj(n -> {
                    List<String> own = new ArrayList<>(before);
                    Node node = step(depth - 1, own, inLoop);
                    tasks.addAll(own.subList(before.size(), own.size()));
                    return node;
                })
                .toList();
    }

    private Function<Seen, JsonNode> task(ObjectNode json, List<String> tasks, boolean inLoop) {
        String id = json.path("step_id").asString();
        String earlier = tasks.isEmpty() ? null : tasks.get(random.nextInt(tasks.size()));
        tasks.add(id);
        ObjectNode input = json.put("service", random.nextBoolean() ? "alpha" : "beta")
                .put("operation", OPERATIONS.get(random.nextInt(OPERATIONS.size() - (noGate ? 1 : 0))))
                .putObject("input");
        input.put("tag", inLoop ? id + ":{{index}}:{{current}}" : id).put("pad", padding);
        if (compensated) {
            json.putObject("compensate")
                    .put("service", random.nextBoolean() ? "alpha" : "beta")
                    .put("operation", "undo")
                    .put("input", "{{steps." + id + ".output}}");
        }
        if (earlier != null) {
            input.put("after", "{{steps." + earlier + ".output.tag}}");
        }
        return seen -> {
            ObjectNode output = Json.object()
                    .put(
                            "tag",
                            inLoop ? id + ":" + seen.index() + ":" + seen.item().asString() : id)
                    .put("pad", padding);
            if (seen.outputs().containsKey(earlier)) {
                output.set("after", seen.outputs().get(earlier).path("tag"));
            }
            calls.add(output);
            return output;
        };
    }

    private Function<Seen, JsonNode> pause(ObjectNode json, boolean inLoop) {
        String id = json.path("step_id").asString();
        if (inLoop || random.nextBoolean()) {
            json.put("type", "wait").put("duration", random.nextBoolean() ? "5s" : "2h");
            return seen -> head(json);
        }
        signals.add(id);
        json.put("type", "signal").put("name", id);
        return seen -> StringNode.valueOf(id);
    }

    /** A group or a fork in which a last step always fails, with an on_error. */
    private Function<Seen, JsonNode> recovered(ObjectNode json, int depth, List<String> tasks, boolean inLoop) {
        boolean fork = random.nextBoolean();
        boolean outerNoGate = noGate;
        noGate = true;
        List<Node> children = fork ? apart(2, depth, tasks, inLoop) : sequence(depth - 1, tasks, inLoop);
        noGate = outerNoGate;
        Node fallback = random.nextBoolean() ? step(depth - 1, tasks, inLoop) : null;
        ArrayNode steps = array(children);
        steps.addObject().put("service", "beta").put("operation", "fail");
        json.put("type", fork ? "fork_join" : "steps")
                .set(fork ? "parallel" : "steps", steps)
                .set("on_error", fallback == null ? StringNode.valueOf("continue") : fallback.json());
        return seen -> {
            byId(children, seen);
            return fallback == null ? NullNode.getInstance() : fallback.evaluate(seen);
        };
    }

    private Function<Seen, JsonNode> group(ObjectNode json, List<Node> children) {
        json.put("type", "steps").set("steps", array(children));
        ArrayNode order = Json.array();
        children.forEach(child -> order.add(child.id()));
        return seen -> head(json).set("order", order).set("results", byId(children, seen));
    }

    private Function<Seen, JsonNode> choice(ObjectNode json, List<Node> arms, boolean inLoop) {
        int wanted = random.nextInt(2);
        if (inLoop && random.nextBoolean()) {
            json.put("type", "switch")
                    .put("expression", "index")
                    .putObject("cases")
                    .set("0", arms.get(0).json())
                    .set("2", arms.get(1).json());
            return seen -> {
                boolean hit = seen.index() == 0 || seen.index() == 2;
                return head(json)
                        .put("expression", "index")
                        .put("value", seen.index())
                        .put("selectedCase", hit ? String.valueOf(seen.index()) : null)
                        .set("result", hit ? arms.get(seen.index() / 2).evaluate(seen) : NullNode.getInstance());
            };
        }
        json.put("type", "if")
                .set("then", arms.get(0).json())
                .set("else", arms.get(1).json())
                .putObject("condition")
                .put("field", "index")
                .put("operator", "neq")
                .put("value", wanted);
        return seen -> {
            boolean holds = !inLoop || seen.index() != wanted;
            return head(json)
                    .put("value", holds)
                    .put("selectedCase", holds ? "then" : "else")
                    .set("result", arms.get(holds ? 0 : 1).evaluate(seen));
        };
    }

    private Function<Seen, JsonNode> loop(ObjectNode json, List<Node> body) {
        ArrayNode items = json.put("type", "foreach")
                .put("concurrency", 1 + random.nextInt(3))
                .set("body", array(body))
                .putArray("items");
        IntStream.range(0, random.nextInt(6)).forEach(n -> items.add("i" + random.nextInt(100)));
        return seen -> {
            ObjectNode output = head(json).put("count", items.size());
            ArrayNode iterations = output.putArray("iterations");
            for (int i = 0; i < items.size(); i++) {
                iterations
                        .addObject()
                        .put("index", i)
                        .set("item", items.get(i))
                        .set("outputs", byId(body, new Seen(new HashMap<>(seen.outputs()), items.get(i), i)));
            }
            return output;
        };
    }

    private Function<Seen, JsonNode> fork(ObjectNode json, List<Node> branches) {
        boolean first = random.nextBoolean();
        json.put("type", "fork_join")
                .set("parallel", array(branches))
                .putObject("join")
                .put("strategy", first ? "first" : "last");
        return seen -> {
            JsonNode outputs = byId(branches, seen);
            return head(json)
                    .set("join", json.path("join"))
                    .set("branches", outputs)
                    .set(
                            "result",
                            outputs.path(branches.get(first ? 0 : branches.size() - 1)
                                    .id()));
        };
    }

    private static ObjectNode head(ObjectNode json) {
        return Json.object().set("type", json.path("type")).set("step_id", json.path("step_id"));
    }

    private static JsonNode byId(List<Node> nodes, Seen seen) {
        ObjectNode outputs = Json.object();
        nodes.forEach(node -> outputs.set(node.id(), node.evaluate(seen)));
        return outputs;
    }

    private static ArrayNode array(List<Node> nodes) {
        return Json.array().addAll(nodes.stream().map(Node::json).toList());
    }
}
