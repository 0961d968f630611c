package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.DoubtfulReference;
import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.Json;
import java.util.function.UnaryOperator;
import tools.jackson.databind.JsonNode;

/** Runs {@code while} and {@code until} steps. */
final class RepeatHandler {
    private RepeatHandler() {}

    static InterpreterMove begin(MutableRun state) {
        state.compose(UnaryOperator.identity());
        ControlFrame.Repetition frame = new ControlFrame.Repetition(
                state.cursor.step(), -1, 0, ClaimCheckValue.NOTHING, state.keptOutputs(ClaimCheckWriter.CARRIED_BYTES));
        state.setOutputs(ClaimCheckValue.NOTHING);
        return state.enter(frame, state.step());
    }

    /** Between two iterations: ends the step, or goes on to the next iteration after its interval. */
    static InterpreterMove decide(MutableRun state, ControlFrame.Repetition frame) {
        Step.Repeat repeat = (Step.Repeat) state.step();
        int count = frame.index() + 1;
        if (!goesOn(state, repeat, frame)) {
            JsonNode output = state.context
                    .values()
                    .offload(
                            ControlStepOutputs.repeat(repeat, count, state.outputs()),
                            state.ids.workflowId(),
                            repeat.id());
            state.leave();
            state.setOutputs(frame.outerOutputs());
            return new InterpreterMove.Finish(output);
        }
        if (count - frame.first() >= repeat.maxIterations()) {
            throw ErrorCode.LIMIT_EXCEEDED.exception("Step \"" + repeat.id() + "\" needs more than "
                    + repeat.maxIterations() + " iterations, the limit set by its max_iterations");
        }
        boolean waits =
                count > 0 && !(repeat.interval() instanceof JsonTemplate.Literal none && Json.absent(none.value()));
        return waits ? WaitStepHandler.begin(state, repeat) : iterate(state, frame);
    }

    static InterpreterMove iterate(MutableRun state, ControlFrame.Repetition frame) {
        ControlFrame.Repetition next = following(state, frame);
        state.leave();
        state.setOutputs(ClaimCheckValue.NOTHING);
        return state.enter(next, state.step().children().get(0));
    }

    /** A {@code while} step tests for the iteration to come, and an {@code until} step tests the one that has ended. */
    private static boolean goesOn(MutableRun state, Step.Repeat repeat, ControlFrame.Repetition frame) {
        if (!repeat.testsFirst()) {
            return frame.index() < 0 || !holds(state, repeat);
        }
        int depth = state.frames.size() - 1;
        state.frames.set(depth, following(state, frame));
        try {
            return holds(state, repeat);
        } finally {
            state.frames.set(depth, frame);
        }
    }

    private static boolean holds(MutableRun state, Step.Repeat repeat) {
        ReferenceWarnings.note(state, DoubtfulReference.in(repeat.condition()));
        return repeat.condition().holds(state.scope());
    }

    private static ControlFrame.Repetition following(MutableRun state, ControlFrame.Repetition frame) {
        return new ControlFrame.Repetition(
                frame.step(),
                frame.index() + 1,
                frame.first(),
                state.keptOutputs(ClaimCheckWriter.CARRIED_BYTES),
                frame.outerOutputs());
    }
}
