package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/** The outputs of control steps, in the shapes that Node.js peers share. */
public final class ControlStepOutputs {

    private ControlStepOutputs() {}

    static ObjectNode start(String type, Step step) {
        return Json.object().put("type", type).put("step_id", step.id());
    }

    static JsonNode group(Step group, JsonNode outputs) {
        ObjectNode output = start("steps", group);
        ArrayNode order = output.putArray("order");
        group.children().forEach(child -> order.add(child.id()));
        return output.set("results", byId(group.children(), outputs));
    }

    static JsonNode choice(Step step, JsonNode value, @Nullable String arm, JsonNode result) {
        ObjectNode output = step instanceof Step.Switch choice
                ? start("switch", step).set("expression", choice.written())
                : start("if", step);
        return output.set("value", Json.orNull(value)).put("selectedCase", arm).set("result", result);
    }

    /** @param done the iterations in item order, as {@code {unit, outputs}} */
    static JsonNode loop(Step loop, List<JsonNode> done, IntFunction<JsonNode> items) {
        ObjectNode output = start("foreach", loop).put("count", done.size());
        ArrayNode iterations = output.putArray("iterations");
        for (int i = 0; i < done.size(); i++) {
            iterations
                    .addObject()
                    .put("index", i)
                    .set("item", items.apply(i))
                    .set("outputs", done.get(i).path("outputs"));
        }
        return output;
    }

    /** @param outputs those of the last iteration */
    static JsonNode repeat(Step.Repeat repeat, int count, JsonNode outputs) {
        return start(repeat.spelling(), repeat)
                .put("count", count)
                .set("outputs", count == 0 ? Json.object() : byId(repeat.children(), outputs));
    }

    static JsonNode fork(Step.Fork fork, JsonNode outputs, UnaryOperator<JsonNode> open) {
        List<JsonNode> results = fork.branches().stream()
                .map(branch -> outputs.path(branch.id()))
                .toList();
        ObjectNode branches = Json.object();
        for (int i = 0; i < results.size(); i++) {
            branches.set(fork.names().get(i), results.get(i));
        }
        JsonNode result = fork.join() != null
                ? outputs.path(fork.join().id())
                : switch (fork.strategy()) {
                    case ALL -> branches;
                    case FIRST -> results.get(0);
                    case LAST -> results.get(results.size() - 1);
                    case MERGE -> {
                        ObjectNode merged = Json.object();
                        results.forEach(each -> open.apply(each)
                                .properties()
                                .forEach(field -> merged.set(field.getKey(), field.getValue())));
                        yield merged;
                    }
                };
        return start("fork_join", fork)
                .set("join", Json.object().put("strategy", fork.strategy().spelling()))
                .set("branches", branches)
                .set("result", result);
    }

    static ObjectNode byId(List<Step> steps, JsonNode outputs) {
        ObjectNode byId = Json.object();
        steps.forEach(step -> byId.set(step.id(), outputs.path(step.id())));
        return byId;
    }

    /** A nested step's output within its parent's, or a missing node if it did not run. */
    public static JsonNode childOf(Step parent, JsonNode parentOutput, StepNode child, UnaryOperator<JsonNode> open) {
        JsonNode output = open.apply(parentOutput);
        if (parent instanceof Step.Group) {
            return open.apply(output.path("results")).path(child.step().id());
        }
        if (parent instanceof Step.Repeat) {
            return open.apply(output.path("outputs")).path(child.step().id());
        }
        if (parent instanceof Step.Fork fork) {
            return child.position() < fork.names().size()
                    ? open.apply(output.path("branches")).path(fork.names().get(child.position()))
                    : output.path("result");
        }
        Step taken = parent instanceof Step.Choice choice
                ? choice.arms().get(output.path("selectedCase").stringValue(null))
                : null;
        return taken != null && taken.id().equals(child.step().id())
                ? output.path("result")
                : MissingNode.getInstance();
    }
}
