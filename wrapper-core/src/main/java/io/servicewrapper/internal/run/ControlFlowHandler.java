package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.DoubtfulReference;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.support.Json;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.NullNode;

/** Begins control steps, and decides what follows when a step has finished. */
final class ControlFlowHandler {

    private ControlFlowHandler() {}

    static InterpreterMove begin(MutableRun state, Step step) {
        if (step instanceof Step.If choice) {
            boolean holds = choice.condition().holds(state.scope());
            String arm = holds ? "then" : "else";
            return choose(
                    state, choice, BooleanNode.valueOf(holds), choice.arms().containsKey(arm) ? arm : null);
        }
        if (step instanceof Step.Switch choice) {
            JsonNode value = state.scope()
                    .expand(state.scope().fill(choice.expression(), "The expression of step \"" + step.id() + "\""));
            return choose(state, choice, value, choice.select(value));
        }
        if (step instanceof Step.Loop loop) {
            return LoopHandler.begin(state, loop);
        }
        if (step instanceof Step.Repeat) {
            return RepeatHandler.begin(state);
        }
        if (step instanceof Step.Wait wait) {
            return WaitStepHandler.begin(state, wait);
        }
        if (step instanceof Step.Signal signal) {
            return WaitStepHandler.begin(state, signal);
        }
        if (step instanceof Step.Fork) {
            return LaneHandler.begin(state, null);
        }
        return state.enter(new ControlFrame.InOrder(step.id()), step.children().get(0));
    }

    private static InterpreterMove choose(MutableRun state, Step.Choice choice, JsonNode value, @Nullable String arm) {
        Step taken = arm == null ? null : choice.arms().get(arm);
        if (arm == null || taken == null) {
            return conclude(state, ControlStepOutputs.choice(choice, value, arm, NullNode.getInstance()));
        }
        return state.enter(
                new ControlFrame.Chosen(
                        choice.id(), arm, state.claimChecks.keep(Json.orNull(value), ClaimCheckWriter.CARRIED_BYTES)),
                taken);
    }

    /** The nested step at the cursor has finished. */
    static InterpreterMove afterNested(MutableRun state, JsonNode output) {
        StepNode node = state.node(state.cursor.step());
        ControlFrame frame = state.frame();
        state.changeOutputs().set(node.step().id(), output);
        if (frame instanceof ControlFrame.Call call) {
            return CallHandler.afterStep(state, call, node);
        }
        Step parent = state.node(frame.step()).step();
        if (frame instanceof ControlFrame.Recovery) {
            state.leave();
            return new InterpreterMove.Finish(output);
        }
        Optional<Step> next =
                parent instanceof Step.Group || parent instanceof Step.Loop || parent instanceof Step.Repeat
                        ? node.next()
                        : Optional.empty();
        if (next.isPresent()) {
            return state.enter(next.get());
        }
        if (frame instanceof ControlFrame.Iteration iteration) {
            return LoopHandler.afterIteration(state, iteration);
        }
        if (frame instanceof ControlFrame.Repetition) {
            return state.enter(parent);
        }
        if (frame instanceof ControlFrame.Lane lane) {
            return LaneHandler.afterUnit(state, lane);
        }
        state.leave();
        if (frame instanceof ControlFrame.Chosen chosen) {
            return conclude(
                    state,
                    ControlStepOutputs.choice(parent, state.claimChecks.open(chosen.value()), chosen.arm(), output));
        }
        return conclude(
                state,
                parent instanceof Step.Fork fork
                        ? ControlStepOutputs.fork(fork, state.outputs(), state.context.values()::open)
                        : ControlStepOutputs.group(parent, state.outputs()));
    }

    /** The control step at the cursor has this output, from which those of its children can be read from now on. */
    static InterpreterMove conclude(MutableRun state, JsonNode output) {
        Step step = state.step();
        JsonNode small = state.context.values().offload(output, state.ids.workflowId(), step.id());
        state.changeOutputs().remove(step.children().stream().map(Step::id).toList());
        return new InterpreterMove.Finish(small);
    }

    /** What the {@code output} template of the cookbook at the cursor gives, if it has one. Large values are stored under that name. */
    static Optional<JsonNode> cookbookOutput(MutableRun state, String name) {
        return state.cookbookAtCursor().outputTemplate().map(template -> {
            ReferenceWarnings.note(state, DoubtfulReference.in("output", template));
            JsonNode built = Json.orNull(state.scope().fill(template, "The cookbook's output"));
            return state.context.values().offload(built, state.ids.workflowId(), name);
        });
    }
}
