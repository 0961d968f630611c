package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.WaitTimeParser;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.Timestamps;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** Begins and ends the steps in which a run waits: for a time, or for a signal. */
final class WaitStepHandler {
    private static final JsonNode SIGNAL_TIMEOUT = StringNode.valueOf("30d");

    private WaitStepHandler() {}

    static InterpreterMove begin(MutableRun state, Step.Wait step) {
        String key = step.until() ? "until" : "duration";
        JsonNode time = value(state, step, key, step.time());
        long due = step.until()
                ? WaitTimeParser.until(state.now, time)
                        .orElseThrow(() -> invalid(step, key, WaitTimeParser.DATETIME_FORM))
                : WaitTimeParser.after(state.now, time)
                        .orElseThrow(() -> invalid(step, key, WaitTimeParser.DURATION_FORM));
        return proceed(state, new StepCursor.Waiting(step.id(), state.now, due, null, 0, null));
    }

    static InterpreterMove begin(MutableRun state, Step.Signal step) {
        JsonNode name = value(state, step, "name", step.name());
        if (!Step.Signal.isName(name)) {
            throw invalid(step, "name", Step.Signal.NAME_FORM);
        }
        JsonNode timeout = value(state, step, "timeout", step.timeout());
        long due = WaitTimeParser.after(state.now, Json.absent(timeout) ? SIGNAL_TIMEOUT : timeout)
                .orElseThrow(() -> invalid(step, "timeout", WaitTimeParser.DURATION_FORM));
        return proceed(state, new StepCursor.Waiting(step.id(), state.now, due, Json.text(name), 0, null));
    }

    /** Begins the interval between two iterations. */
    static InterpreterMove begin(MutableRun state, Step.Repeat step) {
        long due = WaitTimeParser.after(state.now, value(state, step, "interval", step.interval()))
                .orElseThrow(() -> invalid(step, "interval", WaitTimeParser.DURATION_FORM));
        return proceed(state, new StepCursor.Waiting(step.id(), state.now, due, null, 0, null));
    }

    /** A wait for a signal or a key always goes to the engine, since that may be there already. */
    static InterpreterMove proceed(MutableRun state, StepCursor.Waiting waiting) {
        state.cursor = waiting;
        return waiting.signal() == null && waiting.key() == null && state.now >= waiting.due()
                ? elapsed(state)
                : new InterpreterMove.Emit(new RunEffect.Wait(state.freeze(), waiting.due()));
    }

    static InterpreterMove elapsed(MutableRun state) {
        if (!(state.cursor instanceof StepCursor.Waiting waiting)) {
            // It was the delay before a retry.
            return InterpreterMove.PROCEED;
        }
        end(state);
        if (waiting.signal() != null) {
            throw ErrorCode.SIGNAL_TIMEOUT.exception(
                    "Step \"" + waiting.step() + "\" had no signal \"" + waiting.signal() + "\" by "
                            + Timestamps.format(waiting.due()) + ". The step's timeout sets that time");
        }
        return state.ownFrame() instanceof ControlFrame.Repetition repetition
                ? RepeatHandler.iterate(state, repetition)
                : new InterpreterMove.Finish(ControlStepOutputs.start("wait", state.step()));
    }

    static InterpreterMove signalled(MutableRun state, JsonNode payload) {
        end(state);
        // A signal is taken once, so a replay must not wait for it again.
        ReadRewinder.noteWrite(state);
        return new InterpreterMove.Finish(
                state.context.values().offload(payload, state.ids.workflowId(), state.cursor.step()));
    }

    /** Time spent waiting does not count against the run's timeout, and what was cached before it is stale. */
    static void end(MutableRun state) {
        if (state.deadline != 0 && state.cursor instanceof StepCursor.Waiting waiting) {
            state.deadline += Math.max(0, (waiting.woken() == 0 ? state.now : waiting.woken()) - waiting.since());
        }
        state.writes = WriteMarker.orNone(state.writes).then(new WriteMarker(state.idempotencyKey(), false, true));
        state.cursor = new StepCursor.Before(state.cursor.step());
    }

    private static JsonNode value(MutableRun state, Step step, String key, JsonTemplate template) {
        RunReferenceLookup scope = state.scope();
        return scope.expand(scope.fill(template, "The " + key + " of step \"" + step.id() + "\""));
    }

    static FailureException invalid(Step step, String key, String form) {
        return ErrorCode.INVALID_COOKBOOK.exception(
                "Step \"" + step.id() + "\" cannot run with the value that it was given",
                List.of(new DocumentFault(step.header().path() + "." + key, form)));
    }
}
