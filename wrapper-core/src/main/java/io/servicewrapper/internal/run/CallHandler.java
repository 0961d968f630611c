package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.CallingTaskCheck;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.operation.contract.PayloadSchema;
import io.servicewrapper.internal.support.DocumentFault;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** Takes a run into the shipped cookbook that a task names, through its steps, and out again. */
final class CallHandler {
    private CallHandler() {}

    /** @param input what has passed the cookbook's contract */
    static InterpreterMove begin(MutableRun state, ShippedCookbook called, JsonNode input) {
        Step.Task task = state.task();
        Cookbook steps = called.cookbook();
        long depth = state.frames.stream()
                        .filter(frame -> !(frame instanceof ControlFrame.Holding))
                        .count()
                + 2;
        if (depth > state.limits().stepDepth()) {
            throw state.limits().stepsTooDeep();
        }
        boolean lone = state.locator().shipped() == null && isLoneCall(state.cookbook, task.id());
        warnOfIgnoredKeys(state, task, called, lone);
        ControlFrame.Call frame = frame(state, called, input, state.keptOutputs(ClaimCheckWriter.CARRIED_BYTES));
        if (state.atCompensation() != null) {
            // The run may have failed at this very limit.
            state.executions = 0;
        }
        boolean owes = steps.mayCompensate() || steps.excludes();
        state.compose(composition -> composition.expecting(owes || steps.showsWrite() || called.awaitsSignal(), owes));
        state.setOutputs(ClaimCheckValue.NOTHING);
        state.frames.add(frame);
        if (steps.hasTimeout() && lone) {
            state.renewDeadline();
        }
        state.cursor = new StepCursor.Before(steps.id(0));
        return InterpreterMove.PROCEED;
    }

    /** Whether the run has no timeout of its own, and is there only for this task of its cookbook. */
    static boolean isLoneCall(Cookbook cookbook, String task) {
        return cookbook.size() == 1 && task.equals(cookbook.id(0)) && !cookbook.hasTimeout();
    }

    /** The frame for a call by the task at the cursor. */
    private static ControlFrame.Call frame(
            MutableRun state, ShippedCookbook called, JsonNode input, ClaimCheckValue outerOutputs) {
        Step.Task task = state.task();
        JsonNode small = state.context.values().offload(input, state.ids.workflowId(), task.id());
        return new ControlFrame.Call(
                task.id(),
                called.text(),
                state.claimChecks.keep(small, ClaimCheckWriter.CARRIED_BYTES),
                StandingWriteTracker.hash(state.scope().input(task)),
                state.scope().workspace(task),
                outerOutputs);
    }

    private static void warnOfIgnoredKeys(MutableRun state, Step.Task task, ShippedCookbook called, boolean lone) {
        String path = task.header().path();
        String cookbook = "the cookbook \"" + called.name() + "\"";
        CallingTaskCheck.warnings(task).forEach(warning -> state.warn(warning.path(), warning.message()));
        if (called.cookbook().hasTimeout() && !lone) {
            state.warn(
                    path,
                    "calls " + cookbook
                            + ", whose timeout_ms counts only when it is started by name. Here the timeout of the calling run counts");
        }
    }

    /** A top-level step of the called cookbook has finished. */
    static InterpreterMove afterStep(MutableRun state, ControlFrame.Call frame, StepNode node) {
        Cookbook steps = frame.called().cookbook();
        state.cursor = node.top() + 1 < steps.size()
                ? new StepCursor.Before(steps.id(node.top() + 1))
                : new StepCursor.End(node.step().id());
        return InterpreterMove.PROCEED;
    }

    /** The last step of the called cookbook has finished. */
    static InterpreterMove end(MutableRun state, ControlFrame.Call frame) {
        JsonNode output = ControlFlowHandler.cookbookOutput(state, frame.step())
                .orElseGet(() -> state.outputs().path(state.cursor.step()));
        state.leave();
        state.setOutputs(frame.outerOutputs());
        if (CompensationHandler.owe(state, output, null)) {
            StandingWriteTracker.noteUndoableCall(state);
        }
        return new InterpreterMove.Finish(output);
    }

    /**
     * The frame of a call that is under way, with the input that its task gives now.
     *
     * @param outside the run with its cursor on that task
     * @throws FailureException {@code INVALID_COOKBOOK} if that input breaks the contract
     */
    static ControlFrame.Call withMendedInput(MutableRun outside, ControlFrame.Call frame) {
        Step.Task task = outside.task();
        JsonNode given = outside.scope().input(task);
        if (StandingWriteTracker.hash(given).equals(frame.givenHash())) {
            return frame;
        }
        PayloadSchema contract = PayloadSchema.of(frame.called().inputSchema());
        JsonNode input = contract.completeInput(outside.context.values().expand(given));
        List<DocumentFault> faults = contract.validate(input);
        if (!faults.isEmpty()) {
            throw ErrorCode.INVALID_COOKBOOK.exception(
                    "The mended record cannot be replayed, since step \"" + task.id() + "\" now has an invalid input",
                    faults);
        }
        return frame(outside, frame.called(), input, frame.outerOutputs());
    }
}
