package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.cookbook.Step;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** What is known of the output of a step that is no task, given those of the steps inside it. */
final class ControlStepOutputTypes {

    private ControlStepOutputTypes() {}

    /** The {@code item} is that of a loop. */
    static StaticValue of(Step step, Function<Step, StaticValue> outputs, StaticValue item) {
        if (step instanceof Step.Leaf && !(step instanceof Step.Wait)) {
            return StaticValue.OPEN;
        }
        String owner = "the step \"" + step.id() + "\"";
        Map<String, StaticValue> fields = new HashMap<>(Map.of("type", StaticValue.TEXT, "step_id", StaticValue.TEXT));
        Map<String, StaticValue> byId = new HashMap<>();
        step.children().forEach(child -> byId.put(child.id(), outputs.apply(child)));
        if (step instanceof Step.Group) {
            fields.put("order", new StaticValue.Items(List.of(StaticValue.TEXT), true));
            fields.put("results", new StaticValue.Fields(byId, owner));
        } else if (step instanceof Step.Choice) {
            fields.put("value", StaticValue.OPEN);
            fields.put("selectedCase", StaticValue.TEXT);
            fields.put(
                    "result",
                    StaticValue.either(step.children().stream().map(outputs).toList()));
            if (step instanceof Step.Switch) {
                fields.put("expression", StaticValue.OPEN);
            }
        } else if (step instanceof Step.Loop) {
            StaticValue iteration = new StaticValue.Fields(
                    Map.of("index", StaticValue.INTEGER, "item", item, "outputs", new StaticValue.Fields(byId, owner)),
                    owner);
            fields.put("count", StaticValue.INTEGER);
            fields.put("iterations", new StaticValue.Items(List.of(iteration), true));
        } else if (step instanceof Step.Repeat) {
            fields.put("count", StaticValue.INTEGER);
            fields.put("outputs", new StaticValue.Fields(byId, owner));
        } else if (step instanceof Step.Fork fork) {
            fields.putAll(fork(fork, outputs, owner));
        }
        return new StaticValue.Fields(fields, owner);
    }

    private static Map<String, StaticValue> fork(Step.Fork fork, Function<Step, StaticValue> outputs, String owner) {
        List<StaticValue> results = fork.branches().stream().map(outputs).toList();
        Map<String, StaticValue> byName = new HashMap<>();
        for (int i = 0; i < results.size(); i++) {
            byName.put(fork.names().get(i), results.get(i));
        }
        StaticValue branches = new StaticValue.Fields(byName, owner);
        StaticValue result = fork.join() != null
                ? outputs.apply(fork.join())
                : switch (fork.strategy()) {
                    case ALL -> branches;
                    case FIRST -> results.get(0);
                    case LAST -> results.get(results.size() - 1);
                    case MERGE -> new StaticValue.Merged(results);
                };
        return Map.of(
                "join",
                new StaticValue.Fields(Map.of("strategy", StaticValue.TEXT), owner),
                "branches",
                branches,
                "result",
                result);
    }
}
