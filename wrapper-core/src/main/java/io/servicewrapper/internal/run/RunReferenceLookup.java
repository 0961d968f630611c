package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.LargeValueSource;
import io.servicewrapper.internal.cookbook.ScopedReferenceLookup;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.cookbook.TemplateHelper;
import io.servicewrapper.internal.cookbook.WorkspaceId;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/** What references mean at a run's position. */
final class RunReferenceLookup extends ScopedReferenceLookup {

    private final MutableRun state;
    private final LargeValueSource values;
    private final Map<String, JsonNode> fresh;
    private final String stepId;

    RunReferenceLookup(MutableRun state) {
        this(state, Map.of(), state.cursor.step());
    }

    /** @param fresh outputs that the run does not hold yet */
    private RunReferenceLookup(MutableRun state, Map<String, JsonNode> fresh, String stepId) {
        this.fresh = fresh;
        this.state = state;
        this.stepId = stepId;
        this.values = state.context.values();
    }

    /** What references mean to the compensation of a task that has just given this output. */
    static RunReferenceLookup ofCompensation(MutableRun state, Step.Task task, JsonNode output) {
        return new RunReferenceLookup(
                state,
                Map.of(task.id(), output),
                requireNonNull(task.compensate()).id());
    }

    @Override
    protected JsonNode apiInput() {
        ControlFrame.Call call = state.locator().innermostCall();
        return call == null ? state.cookbook.input() : state.claimChecks.open(call.input());
    }

    @Override
    protected JsonNode runValue(String root) {
        return switch (root) {
            case "workflow_id" -> StringNode.valueOf(state.ids.workflowId());
            case "correlation_id" -> StringNode.valueOf(state.ids.correlationId());
            case "tenant_id" -> given(state.ids.tenantId());
            case "workspace_id" -> given(requireNonNullElse(callersWorkspace(), state.ids.workspaceId()));
            case "person_id" -> given(state.ids.personId());
            case "step_id" -> StringNode.valueOf(stepId);
            case ShippedCookbook.SCHEDULED_AT -> ShippedCookbook.scheduledAt(state.cookbook);
            default -> state.cookbook.document().path(root);
        };
    }

    @Override
    protected JsonNode open(JsonNode value) {
        return values.open(value);
    }

    /** A file is named by the workflow id, the step and its hash, so every copy of the run makes the same descriptor. */
    @Override
    public JsonNode call(JsonTemplate.Call call) {
        if (!call.helper().usesStore()) {
            return super.call(call);
        }
        JsonNode given = call.argument().fill(this);
        JsonNode argument = expand(given);
        String subject = "The argument of " + call.helper().spelling() + " at step \"" + stepId + "\" ";
        if (argument.isMissingNode()) {
            throw ErrorCode.UNRESOLVED_REFERENCE.exception(subject + "has no value");
        }
        if (call.helper() == TemplateHelper.STRING_TO_FILE) {
            if (argument.isNull()) {
                throw ErrorCode.INVALID_INPUT.exception(subject + "is null. Give it the text to store");
            }
            return values.storeFile(Json.text(argument), state.ids.workflowId(), stepId);
        }
        // As in a content field, text is its own content unless it is a reference.
        if (DescriptorFormat.isDescriptor(argument) || DescriptorFormat.isReference(given.stringValue(""))) {
            return StringNode.valueOf(values.readText(argument));
        }
        if (!argument.isString()) {
            throw ErrorCode.INVALID_INPUT.exception(
                    subject + "is " + Json.kind(argument) + ". Give it a file's descriptor");
        }
        return argument;
    }

    @Override
    public JsonNode expand(JsonNode value) {
        return values.expand(value);
    }

    @Override
    public RunLimits limits() {
        return state.limits();
    }

    /** Fills a template, within the limit on resolved values. */
    JsonNode fill(JsonTemplate template, String what) {
        JsonNode value = template.fill(this);
        if (JsonSizeEstimator.exceeds(value, limits().inputBytes())) {
            throw limits().inputTooLarge(what);
        }
        return value;
    }

    /**
     * The workspace that a task names for itself, or else that of a call around it, if either does.
     *
     * @throws FailureException if it gives no id, since the call must not be made in another workspace
     */
    @Nullable
    JsonNode workspace(Step.Task task) {
        JsonTemplate template = task.workspace();
        if (template == null) {
            return callersWorkspace();
        }
        String what = "The workspace_id of step \"" + task.id() + "\"";
        JsonNode id = fill(template, what);
        if (!WorkspaceId.isValid(id)) {
            throw (Json.absent(id) ? ErrorCode.UNRESOLVED_REFERENCE : ErrorCode.INVALID_INPUT)
                    .exception(what + " must give a number, or text that is not empty");
        }
        return id;
    }

    private @Nullable JsonNode callersWorkspace() {
        ControlFrame.Call call = state.locator().innermostCall();
        return call == null ? null : call.workspace();
    }

    JsonNode input(Step.Task task) {
        JsonNode input = fill(task.input(), "The input of step \"" + task.id() + "\"");
        boolean wholeItem = task.input() instanceof JsonTemplate.Whole whole && isWholeItem(whole.reference());
        if (wholeItem && !input.isMissingNode() && !values.open(input).isObject()) {
            return Json.object().set("item", input);
        }
        return Json.absent(input) ? Json.object() : input;
    }

    /** What a name means to the innermost frame that knows it. A shipped cookbook sees none of its caller's. */
    @Override
    protected @Nullable JsonNode local(String name) {
        for (int i = state.frames.size() - 1; i >= 0 && !(state.frames.get(i) instanceof ControlFrame.Call); i--) {
            if (state.frames.get(i) instanceof ControlFrame.Repetition repetition) {
                if (name.equals("index")) {
                    return IntNode.valueOf(repetition.index());
                }
                if (name.equals(Step.Repeat.PREVIOUS)) {
                    return previous(repetition);
                }
            }
            if (state.frames.get(i) instanceof ControlFrame.Recovery recovery && name.equals("error")) {
                return state.claimChecks.open(recovery.error());
            }
            if (state.frames.get(i) instanceof ControlFrame.Unit unit
                    && state.node(unit.step()).step() instanceof Step.Loop loop) {
                if (name.equals("index")) {
                    return IntNode.valueOf(unit.unit());
                }
                if (name.equals("current") || name.equals(loop.as())) {
                    return state.claimChecks.item(requireNonNull(unit.items()), unit.unit());
                }
            }
        }
        return null;
    }

    /** The steps of the iteration before, each as {@code {output}}. */
    private JsonNode previous(ControlFrame.Repetition repetition) {
        JsonNode outputs = state.claimChecks.open(repetition.previous());
        if (outputs.isMissingNode()) {
            return outputs;
        }
        ObjectNode byId = Json.object();
        ((Step.Repeat) state.node(repetition.step()).step()).readable().forEach(step -> {
            JsonNode output =
                    nestedOutput(step.id(), outputs::path, id -> byId.path(id).path("output"));
            if (!output.isMissingNode()) {
                byId.putObject(step.id()).set("output", output);
            }
        });
        return byId;
    }

    /** A nested step whose parent has finished is read from the parent's output, which a peer may have made. */
    @Override
    protected JsonNode output(String id) {
        if (fresh.containsKey(id)) {
            return fresh.get(id);
        }
        int top = state.locator().innermostCall() == null ? state.cookbook.indexOf(id) : -1;
        return top >= 0 ? state.cookbook.output(top) : nestedOutput(id, this::gathered, this::output);
    }

    private JsonNode nestedOutput(String id, Function<String, JsonNode> kept, Function<String, JsonNode> parents) {
        JsonNode gathered = kept.apply(id);
        StepNode node =
                gathered.isMissingNode() ? state.cookbookAtCursor().find(id).orElse(null) : null;
        if (node == null || node.parent() == null) {
            return gathered;
        }
        // The output of a parent that failed is its fallback's, and tells nothing of its children.
        Step parent = node.parent().step();
        Step fallback = parent.header().fallback();
        return node.position() < 0
                        || (fallback != null && !kept.apply(fallback.id()).isMissingNode())
                ? MissingNode.getInstance()
                : ControlStepOutputs.childOf(parent, parents.apply(parent.id()), node, values::open);
    }

    private JsonNode gathered(String id) {
        JsonNode found = state.outputs().path(id);
        for (int i = state.frames.size() - 1;
                i >= 0 && found.isMissingNode() && !(state.frames.get(i) instanceof ControlFrame.Call);
                i--) {
            if (state.frames.get(i) instanceof ControlFrame.Scope scope) {
                found = state.claimChecks.open(scope.outerOutputs()).path(id);
            }
        }
        return found;
    }

    private static JsonNode given(JsonNode id) {
        return id.isNull() ? MissingNode.getInstance() : id;
    }
}
