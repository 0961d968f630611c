package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.StoredJson;
import java.util.List;
import java.util.Optional;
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
                || state.cursor instanceof StepCursor.End;
        if (uncatchable) {
            return Optional.empty();
        }
        for (int depth = state.frames.size(); depth >= 0; depth--) {
            ControlFrame frame = depth < state.frames.size() ? state.frames.get(depth) : null;
            if (frame instanceof ControlFrame.Lane) {
                break;
            }
            Step step = frame == null ? state.step() : state.node(frame.step()).step();
            if (step.header().catches() && !(frame instanceof ControlFrame.Recovery)) {
                return Optional.of(enter(state, depth, step, failure));
            }
        }
        return Optional.empty();
    }

    private static InterpreterMove enter(MutableRun state, int depth, Step step, Failure failure) {
        if (state.cursor instanceof StepCursor.Incomplete fork && fork.items() == null) {
            keepBranchOutputs(state, fork);
        }
        while (state.frames.size() > depth) {
            if (state.leave() instanceof ControlFrame.Unit iteration) {
                state.setOutputs(iteration.outerOutputs());
            }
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
                    .filter(ControlFrame.Unit.class::isInstance)
                    .map(unit -> ((ControlFrame.Unit) unit).outerOutputs())
                    .findFirst()
                    .orElse(lane.outputs());
            if (state.claimChecks.open(outsideLoops) instanceof ObjectNode finished) {
                outputs.setAll(finished);
            }
        }
    }
}
