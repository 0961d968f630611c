package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.StoredJson;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;

/** Lets the nearest {@code on_error} around a failure stand in for its step. */
final class FallbackHandler {
    /** They come before the step that takes the result, so they are not that step's to catch. */
    private static final List<ErrorCode> DISPATCHERS_FAULTS = List.of(
            ErrorCode.INVALID_DELIVERY_RESULT, ErrorCode.UNEXPECTED_DELIVERY_RESULT, ErrorCode.MISSING_DELIVERY_RESULT);

    private FallbackHandler() {}

    static boolean endsRun(Failure failure) {
        return failure.is(ErrorCode.CANCELLED) || failure.is(ErrorCode.WORKFLOW_TIMEOUT);
    }

    /** Looks no further than the innermost lane, whose failure goes on from its join. */
    static Optional<InterpreterMove> recover(MutableRun state, Failure failure) {
        boolean uncatchable = endsRun(failure)
                || DISPATCHERS_FAULTS.stream().anyMatch(failure::is)
                || state.executions > state.limits().stepExecutions()
                || (state.cursor instanceof StepCursor.End && state.frames.isEmpty());
        if (uncatchable) {
            return Optional.empty();
        }
        StepLocator steps = state.locator();
        // Nothing inside a step may run before the step has its key.
        int awaited = ExclusiveStepHandler.firstAwaited(state);
        int origin = awaited < 0 ? state.frames.size() : awaited;
        Step failed = awaited < 0 ? state.step() : steps.stepAt(awaited);
        boolean own = awaited < 0
                ? !(state.cursor instanceof StepCursor.End || state.ownFrame() instanceof ControlFrame.Repetition)
                : !(awaited + 1 < state.frames.size()
                        && state.frames.get(awaited + 1) instanceof ControlFrame.Recovery);
        if (own && failed.header().catches() && steps.mayCatchAt(origin)) {
            return Optional.of(enter(state, origin, failed, failure));
        }
        for (int depth = origin - 1; depth > state.innermostLane(); depth--) {
            if (steps.catchesAt(depth)) {
                return Optional.of(enter(state, depth, steps.stepAt(depth), failure));
            }
        }
        return Optional.empty();
    }

    /** Whether a step at or around the frame at that depth will stand in for this failure. */
    static boolean isCaught(StepLocator steps, int depth, Failure failure) {
        return !endsRun(failure) && IntStream.rangeClosed(0, depth).anyMatch(steps::catchesAt);
    }

    private static InterpreterMove enter(MutableRun state, int depth, Step step, Failure failure) {
        if (state.cursor instanceof StepCursor.Incomplete fork && fork.items() == null) {
            keepBranchOutputs(state, fork);
        }
        state.unwindTo(depth);
        if (state.undoing() == null) {
            ExclusiveStepHandler.freeKept(state);
        }
        // It counts as an execution, so that a failure which recurs after each recovery comes to an end.
        state.executions++;
        state.enter(step);
        Step fallback = step.header().fallback();
        return fallback == null
                ? new InterpreterMove.Finish(NullNode.getInstance())
                : state.enter(
                        new ControlFrame.Recovery(
                                step.id(), state.claimChecks.keep(failure.toJson(), ClaimCheckWriter.CARRIED_BYTES)),
                        fallback);
    }

    /** What had finished in a fork that failed stays reachable by id. */
    private static void keepBranchOutputs(MutableRun state, StepCursor.Incomplete fork) {
        ObjectNode outputs = state.changeOutputs();
        state.claimChecks.open(fork.finished()).forEach(unit -> outputs.setAll((ObjectNode) unit.path("outputs")));
        for (JsonNode each : state.claimChecks.open(fork.halted())) {
            LaneEnd.Halted lane = StoredJson.read(each, LaneEnd.Halted.class);
            ClaimCheckValue outsideLoops = lane.frames().stream()
                    .filter(ControlFrame.Scope.class::isInstance)
                    .map(scope -> ((ControlFrame.Scope) scope).outerOutputs())
                    .findFirst()
                    .orElse(lane.outputs());
            if (state.claimChecks.open(outsideLoops) instanceof ObjectNode finished) {
                outputs.setAll(finished);
            }
        }
    }
}
