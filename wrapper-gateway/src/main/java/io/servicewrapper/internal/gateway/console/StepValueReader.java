package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.JsonReferenceLookup;
import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.cookbook.ScopedReferenceLookup;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.run.ControlStepOutputs;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.StringNode;

/** The outputs and inputs of steps, worked out from a final record. What is offloaded stays a descriptor. */
final class StepValueReader {
    private final Cookbook cookbook;
    private final FinalRecord record;
    private final List<Integer> items;
    private final Map<String, JsonNode> unjoined = new HashMap<>();

    /** @param items which item to look at in each loop around a step, outermost first */
    StepValueReader(Cookbook cookbook, FinalRecord record, List<Integer> items) {
        this.cookbook = cookbook;
        this.record = record;
        this.items = items;
        JsonNode progress = record.progress();
        note(progress.at("/gathered/outputs/value"));
        if (Json.absent(progress.at("/cursor/items"))) {
            progress.at("/cursor/finished/value").forEach(branch -> note(branch.path("outputs")));
        }
    }

    private void note(JsonNode outputs) {
        outputs.properties().forEach(output -> unjoined.put(output.getKey(), output.getValue()));
    }

    /** The loops around a step, outermost first. */
    static List<StepNode> loopsAround(StepNode node) {
        StepNode parent = node.parent();
        if (parent == null) {
            return new ArrayList<>();
        }
        List<StepNode> loops = loopsAround(parent);
        if (parent.step() instanceof Step.Loop && node.position() >= 0) {
            loops.add(parent);
        }
        return loops;
    }

    int item(StepNode loop) {
        int depth = loopsAround(loop).size();
        return depth < items.size() ? items.get(depth) : 0;
    }

    /** A missing node if the record does not tell. */
    JsonNode output(StepNode node) {
        StepNode parent = node.parent();
        if (parent == null) {
            // A cookbook that has not run may carry the outputs of a run that it was copied from.
            return record.exists() ? cookbook.output(node.position()) : missing();
        }
        String id = node.step().id();
        JsonNode whole = output(parent);
        if (whole.isMissingNode() || node.position() < 0) {
            return loopsAround(node).isEmpty() ? unjoined.getOrDefault(id, missing()) : missing();
        }
        if (parent.step() instanceof Step.Loop) {
            return whole.path("iterations").path(item(parent)).path("outputs").path(id);
        }
        return ControlStepOutputs.childOf(parent.step(), whole, node, UnaryOperator.identity());
    }

    /** A reference that the record cannot answer stays as it was written. */
    JsonNode input(StepNode node, Step.Task task) {
        try {
            return task.input().fill(new RecordLookup(node));
        } catch (FailureException tooLarge) {
            return missing();
        }
    }

    /** What references meant at one step, as far as the record tells. */
    private final class RecordLookup extends ScopedReferenceLookup implements JsonReferenceLookup {
        private final StepNode node;

        RecordLookup(StepNode node) {
            this.node = node;
        }

        @Override
        public JsonNode find(Reference reference) {
            JsonNode value = super.find(reference);
            return value.isMissingNode() ? asWritten(reference.text()) : value;
        }

        @Override
        public JsonNode call(JsonTemplate.Call call) {
            return isAnswered(call) ? super.call(call) : asWritten(call.text());
        }

        private boolean isAnswered(JsonTemplate template) {
            if (template instanceof JsonTemplate.Call call) {
                return !call.helper().usesStore() && isAnswered(call.argument());
            }
            if (template instanceof JsonTemplate.Whole whole) {
                JsonNode value = super.find(whole.reference());
                return !value.isMissingNode() && !value.isContainer();
            }
            return true;
        }

        @Override
        protected JsonNode apiInput() {
            return cookbook.input();
        }

        @Override
        protected JsonNode output(String stepId) {
            return cookbook.find(stepId).map(StepValueReader.this::output).orElse(missing());
        }

        @Override
        protected JsonNode runValue(String root) {
            return switch (root) {
                case "step_id" -> StringNode.valueOf(node.step().id());
                case "_system", "delivery" -> cookbook.document().path(root);
                default -> record.json().path(root);
            };
        }

        @Override
        protected @Nullable JsonNode local(String name) {
            List<StepNode> loops = loopsAround(node);
            Collections.reverse(loops);
            for (StepNode loop : loops) {
                if (name.equals("index") || name.equals("current") || name.equals(((Step.Loop) loop.step()).as())) {
                    JsonNode iterations = StepValueReader.this.output(loop).path("iterations");
                    return iterations.path(item(loop)).path(name.equals("index") ? name : "item");
                }
            }
            return name.equals("error") ? missing() : null;
        }

        @Override
        protected JsonNode open(JsonNode value) {
            return value;
        }
    }

    private static JsonNode asWritten(String placeholder) {
        return StringNode.valueOf("{{" + placeholder + "}}");
    }

    private static JsonNode missing() {
        return MissingNode.getInstance();
    }
}
