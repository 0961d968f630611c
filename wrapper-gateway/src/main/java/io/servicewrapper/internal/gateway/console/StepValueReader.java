package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.JsonReferenceLookup;
import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.cookbook.ScopedReferenceLookup;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.run.ControlStepOutputs;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/** The outputs and inputs of steps, worked out from a final record. What is offloaded stays a descriptor. */
final class StepValueReader {
    private final Cookbook cookbook;
    private final FinalRecord record;
    private final List<Integer> items;
    private final Map<String, JsonNode> unjoined = new HashMap<>();

    /** The frames of the while and until steps that were under way when the run failed, by step id. */
    private final Map<String, JsonNode> repetitions = new HashMap<>();

    /** @param items which item to look at in each loop around a step, outermost first */
    StepValueReader(Cookbook cookbook, FinalRecord record, List<Integer> items) {
        this.cookbook = cookbook;
        this.record = record;
        this.items = items;
        JsonNode progress = record.progress();
        for (JsonNode frame : progress.path("frames")) {
            note(frame.at("/outer_outputs/value"));
            String kind = frame.path("is").stringValue("");
            if (kind.equals("repetition")) {
                repetitions.put(frame.path("step").stringValue(""), frame);
            } else if (kind.equals("call")) {
                // All ids from here on are the called cookbook's, which may use those of the run's own steps.
                return;
            }
        }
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

    /** Whether a step is in the body of a while or an until step, of which a record has only the last iteration. */
    static boolean isRepeated(StepNode node) {
        StepNode parent = node.parent();
        return parent != null && ((parent.step() instanceof Step.Repeat && node.position() >= 0) || isRepeated(parent));
    }

    /** How many iterations of a while or an until step have begun, if the record tells. */
    OptionalInt iterations(StepNode repeat) {
        String id = repeat.step().id();
        JsonNode output = output(repeat);
        // The output may be a fallback's.
        if (output.path("step_id").stringValue("").equals(id)
                && output.path("count").isInt()) {
            return OptionalInt.of(output.path("count").intValue());
        }
        JsonNode frame = repetitions.get(id);
        return frame == null
                ? OptionalInt.empty()
                : OptionalInt.of(frame.path("index").intValue(0) + 1);
    }

    /** What {@code previous} held in the last iteration. Only a run that has failed in there still has it. */
    private JsonNode previous(StepNode repeat) {
        ObjectNode byId = Json.object();
        repetitions
                .getOrDefault(repeat.step().id(), missing())
                .at("/previous/value")
                .forEachEntry((id, output) -> byId.putObject(id).set("output", output));
        return byId.isEmpty() ? missing() : byId;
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
                case ShippedCookbook.SCHEDULED_AT -> ShippedCookbook.scheduledAt(cookbook);
                case "_system", "delivery" -> cookbook.document().path(root);
                default -> record.json().path(root);
            };
        }

        @Override
        protected @Nullable JsonNode local(String name) {
            for (StepNode inner = node, outer = node.parent(); outer != null; inner = outer, outer = outer.parent()) {
                Step around = inner.position() < 0 ? null : outer.step();
                if (around instanceof Step.Loop loop
                        && (name.equals("index") || name.equals("current") || name.equals(loop.as()))) {
                    JsonNode iterations = StepValueReader.this.output(outer).path("iterations");
                    return iterations.path(item(outer)).path(name.equals("index") ? name : "item");
                }
                if (around instanceof Step.Repeat && name.equals("index")) {
                    int count = iterations(outer).orElse(0);
                    return count == 0 ? missing() : IntNode.valueOf(count - 1);
                }
                if (around instanceof Step.Repeat && name.equals(Step.Repeat.PREVIOUS)) {
                    return previous(outer);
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
