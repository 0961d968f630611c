package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/**
 * Rewrites a cookbook in its one spelling, with ids and default inputs written out. It changes only what is well
 * formed, and leaves the rest for {@link StepParser} to report. A second pass changes nothing.
 */
final class CookbookNormaliser {

    /** Where a step stands: the id that it gets if it has none, how deep it is, and whether a loop is around it. */
    private record StepPosition(String id, int depth, boolean inLoop) {}

    private final JsonNode source;
    private final RunLimits limits;
    private @Nullable Set<String> takenIds;
    private int count;

    private CookbookNormaliser(JsonNode source, RunLimits limits) {
        this.source = source;
        this.limits = limits;
    }

    /** @throws FailureException if there are too many steps, or they are nested too deep */
    static ObjectNode normalise(JsonNode cookbook, RunLimits limits) {
        ObjectNode result = withDefaultInput(cookbook);
        new CookbookNormaliser(cookbook.path("steps"), limits)
                .list(result, "steps", new StepPosition("step", 0, false));
        return result;
    }

    /** A copy that has an {@code api_input}. That is all that normalising does outside the steps. */
    static ObjectNode withDefaultInput(JsonNode cookbook) {
        ObjectNode result = Json.shallowCopy(cookbook);
        if (Json.absent(result.path("api_input"))) {
            result.putObject("api_input");
        }
        return result;
    }

    private JsonNode step(JsonNode given, StepPosition place) {
        if (!given.isContainer()) {
            return given;
        }
        if (place.depth() > limits.stepDepth()) {
            throw limits.stepsTooDeep();
        }
        if (++count > limits.steps()) {
            throw limits.tooManySteps();
        }
        ObjectNode step =
                given.isArray() ? Json.object().put("type", "steps").set("steps", given) : Json.shallowCopy(given);
        if (Json.absent(step.path("step_id"))) {
            step.put("step_id", place.depth() == 1 ? place.id() : unused(place.id()));
        }
        StepType.of(step)
                .ifPresent(type -> byType(
                        step,
                        type,
                        new StepPosition(step.path("step_id").asString(""), place.depth(), place.inLoop())));
        return step;
    }

    private void byType(ObjectNode step, StepType type, StepPosition own) {
        boolean typed = !Json.absent(step.path("type"));
        step.put("type", type.spelling);
        type.aliases().forEach((alias, key) -> {
            if (step.has(alias) && !step.has(key)) {
                step.set(key, step.remove(alias));
            }
        });
        switch (type) {
            case TASK -> {
                if (Json.absent(step.path("input"))) {
                    step.set(
                            "input",
                            typed ? Json.object() : StringNode.valueOf(own.inLoop() ? "{{current}}" : "{{api_input}}"));
                }
                child(step, "compensate", own);
            }
            case GROUP -> list(step, "steps", own);
            case IF -> List.of("then", "else").forEach(arm -> child(step, arm, own));
            case SWITCH -> {
                named(step, "cases", own, CookbookNormaliser::isEmptyCase);
                if (!isEmptyCase(step.path("default"))) {
                    child(step, "default", own);
                }
            }
            case LOOP, WHILE, UNTIL -> {
                if (step.path("body").isObject()) {
                    step.set("body", Json.array().add(step.path("body")));
                }
                list(step, "body", new StepPosition(own.id(), own.depth(), own.inLoop() || type == StepType.LOOP));
            }
            case FORK -> {
                nameBranches(step);
                named(step, "branches", own, branch -> false);
                join(step, own);
            }
            default -> {}
        }
        child(step, "on_error", own);
    }

    private void list(ObjectNode parent, String key, StepPosition own) {
        JsonNode steps = parent.path(key);
        if (steps.isArray()) {
            ArrayNode list = parent.putArray(key);
            steps.forEach(step -> list.add(step(step, below(own, Integer.toString(list.size() + 1)))));
        }
    }

    /** Whether a case of a {@code switch} holds no step, and so does nothing. */
    static boolean isEmptyCase(JsonNode arm) {
        JsonNode steps = arm.size() == 2 && arm.path("type").asString("").equals("steps") ? arm.path("steps") : arm;
        return arm.isNull() || (steps.isContainer() && steps.isEmpty());
    }

    private void named(ObjectNode parent, String key, StepPosition own, Predicate<JsonNode> noStep) {
        JsonNode steps = parent.path(key);
        if (steps.isObject()) {
            ObjectNode map = parent.putObject(key);
            steps.forEachEntry((name, step) -> map.set(name, noStep.test(step) ? step : step(step, below(own, name))));
        }
    }

    private void child(ObjectNode parent, String key, StepPosition own) {
        if (parent.has(key)) {
            parent.set(key, step(parent.path(key), below(own, key)));
        }
    }

    private static void nameBranches(ObjectNode fork) {
        JsonNode list = fork.path("branches");
        if (list.isArray()) {
            ObjectNode branches = fork.putObject("branches");
            for (JsonNode branch : list) {
                branches.set(branchName(branch, branches.size(), branches::has), branch);
            }
        }
    }

    /** Two branches of one name are both kept, so that the check can report their shared id. */
    static String branchName(JsonNode branch, int position, Predicate<String> taken) {
        String name = branch.path("step_id").stringValue(Integer.toString(position));
        return taken.test(name) ? name + "_" + position : name;
    }

    private void join(ObjectNode fork, StepPosition own) {
        if (!fork.path("join").has("service")) {
            return;
        }
        ObjectNode join = Json.shallowCopy(fork.path("join"));
        if (Json.absent(join.path("input"))) {
            ArrayNode results = join.putObject("input").putArray("results");
            fork.path("branches")
                    .forEach(branch -> results.add(
                            "{{steps" + Reference.quote(branch.path("step_id").asString("")) + ".output}}"));
        }
        fork.set("join", step(join, below(own, "join")));
    }

    private static StepPosition below(StepPosition parent, String name) {
        return new StepPosition(parent.id() + "_" + name, parent.depth() + 1, parent.inLoop());
    }

    /** A nested step's id is ours to choose, so it gives way to any that the author chose. */
    private String unused(String id) {
        if (takenIds == null) {
            takenIds = source.findValues("step_id").stream()
                    .map(each -> each.asString(""))
                    .collect(Collectors.toCollection(HashSet::new));
        }
        String free = id;
        for (int n = 2; !takenIds.add(free); n++) {
            free = id + "_" + n;
        }
        return free;
    }
}
