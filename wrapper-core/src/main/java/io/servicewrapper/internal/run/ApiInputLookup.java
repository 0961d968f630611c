package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.cookbook.ScopedReferenceLookup;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.StringNode;

/**
 * What references mean when only {@code api_input} is known, and the items that loops take from it. It tells whether a
 * mended input changes that of a step, while the outputs that the step also needs are not at hand.
 */
final class ApiInputLookup extends ScopedReferenceLookup {
    private final MutableRun state;
    private final Map<String, JsonNode> items = new HashMap<>();

    /** @param positions that of the item in each loop around the step, by the loop's id, outermost first */
    ApiInputLookup(MutableRun state, Map<String, Integer> positions) {
        this.state = state;
        positions.forEach((id, position) -> {
            if (state.cookbook.find(id).map(StepNode::step).orElse(null) instanceof Step.Loop loop) {
                JsonNode item =
                        state.context.values().open(loop.items().fill(this)).path(position);
                items.put("current", item);
                items.put(requireNonNullElse(loop.as(), "current"), item);
            }
        });
    }

    String hash(Step.Task task) {
        return StandingWriteTracker.hash(task.input().fill(this));
    }

    /** What is not known reads as empty text, so that the text around it can still be written. */
    @Override
    public JsonNode find(Reference reference) {
        JsonNode value = super.find(reference);
        return value.isMissingNode() ? StringNode.valueOf("") : value;
    }

    /** A file changes when what it is made from does, so none is stored or read. */
    @Override
    public JsonNode call(JsonTemplate.Call call) {
        return call.helper().usesStore() ? Json.orNull(call.argument().fill(this)) : super.call(call);
    }

    @Override
    protected JsonNode apiInput() {
        return state.cookbook.input();
    }

    @Override
    protected JsonNode output(String stepId) {
        return MissingNode.getInstance();
    }

    @Override
    protected JsonNode runValue(String root) {
        return MissingNode.getInstance();
    }

    @Override
    protected @Nullable JsonNode local(String name) {
        return items.get(name);
    }

    @Override
    protected JsonNode open(JsonNode value) {
        return state.context.values().open(value);
    }

    @Override
    public JsonNode expand(JsonNode value) {
        return state.context.values().expand(value);
    }

    @Override
    public RunLimits limits() {
        return state.limits();
    }
}
