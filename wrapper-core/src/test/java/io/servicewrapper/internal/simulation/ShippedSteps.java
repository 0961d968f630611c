package io.servicewrapper.internal.simulation;

import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.CookbookInvoker;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/** Moves the marked steps of a cookbook into cookbooks that services ship. A task with the step's own id calls each. */
final class ShippedSteps {
    /** Its value is the service that ships the step. */
    static final String MARK = "x-shipped-by";

    private static final Pattern OUTPUT = Pattern.compile("steps\\.([\\w-]+)\\.output");
    private static final Pattern INPUT = Pattern.compile("\\{\\{(item-[\\w-]+|long)}}");

    private final Random random;
    private final Map<String, List<Operation>> byService = new HashMap<>();
    private final ObjectNode message;

    ShippedSteps(ObjectNode cookbook, Random random) {
        this.random = random;
        this.message = cookbook.findValue(MARK) == null ? cookbook : (ObjectNode) extract(cookbook.deepCopy());
    }

    /** The cookbook as the client sends it. */
    ObjectNode message() {
        return message;
    }

    List<Operation> of(String service) {
        return byService.getOrDefault(service, List.of());
    }

    private JsonNode extract(JsonNode node) {
        JsonNode inner = JsonTreeRewriter.map(node, (key, child) -> extract(child));
        return inner.has(MARK) ? ship(Json.shallowCopy(inner)) : inner;
    }

    private JsonNode ship(ObjectNode step) {
        String id = step.path("step_id").asString();
        String service = step.remove(MARK).asString();
        ObjectNode call =
                Json.object().put("step_id", id).put("service", service).put("operation", "shipped-" + id);
        boolean undoes = step.path("input").has("undo");
        if (undoes || random.nextBoolean()) {
            Stream.of("on_error", "exclusive", "condition")
                    .filter(key -> step.has(key)
                            && !(key.equals("condition")
                                    && step.path("type").asString("").matches("if|while|until")))
                    .forEach(key -> call.set(key, step.remove(key)));
        }
        JsonNode only = undoes ? undoing(step, call) : withInputsFrom(step, call);
        Contract contract = Contract.named("shipped-" + id);
        ShippedCookbook cookbook = ShippedCookbook.checked(
                contract.name(),
                Json.object().set("steps", Json.array().add(only)),
                contract.input().schemaWithNulls(),
                List.of(),
                RunLimits.DEFAULTS);
        byService
                .computeIfAbsent(service, first -> new ArrayList<>())
                .add(new Operation(contract, new CookbookInvoker(cookbook), false));
        return call;
    }

    /** A compensation that is a cookbook may split and wait, which no other does. */
    private JsonNode undoing(ObjectNode undo, ObjectNode call) {
        call.set("input", undo.replace("input", StringNode.valueOf("{{api_input}}")));
        if (random.nextBoolean()) {
            return undo;
        }
        ObjectNode fork = Json.object().put("type", "fork_join");
        fork.putArray("parallel").add(undo).addObject().put("type", "wait").put("duration", "2s");
        return fork;
    }

    private static JsonNode withInputsFrom(ObjectNode step, ObjectNode call) {
        ObjectNode input = call.putObject("input").put("note", "{{note}}").put("items", "{{items}}");
        List<String> ownSteps = step.findValuesAsString("step_id");
        List<String> ownItems = step.findValuesAsString("as");
        String text = step.toString();
        INPUT.matcher(text)
                .results()
                .filter(name -> !ownItems.contains(name.group(1)))
                .forEach(name -> input.put(name.group(1), name.group()));
        return Json.read(OUTPUT.matcher(text).replaceAll(output -> {
            if (ownSteps.contains(output.group(1))) {
                return output.group();
            }
            input.put("from-" + output.group(1), "{{" + output.group() + "}}");
            return "from-" + output.group(1);
        }));
    }
}
