package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Begins and ends loops, and runs those that take one item after another. */
final class LoopHandler {

    /** Outputs that would pass this together are stored one by one, so that the whole still fits in memory. */
    private static final int COLLECTED_BYTES = 16 << 20;

    private static final int LEAST_STORED_BYTES = 1024;

    private LoopHandler() {}

    static InterpreterMove begin(MutableRun state, Step.Loop loop) {
        String what = "The iterator of step \"" + loop.id() + "\"";
        JsonNode array = state.context.values().open(state.scope().fill(loop.items(), what));
        if (!array.isArray()) {
            String path = loop.items() instanceof JsonTemplate.Whole whole
                    ? ", " + whole.reference().text() + ","
                    : "";
            throw ErrorCode.INVALID_ITERATOR.exception(what + path + " must be an array, but is " + Json.kind(array));
        }
        if (array.size() > state.limits().loopItems()) {
            throw state.limits().tooManyItems(what);
        }
        LoopItems items = state.claimChecks.items(array);
        if (items.count() == 0) {
            return conclude(state, items, List.of());
        }
        if (loop.concurrency() > 1 && items.count() > 1) {
            return LaneHandler.begin(state, items);
        }
        return iterate(
                state,
                new ControlFrame.Iteration(
                        loop.id(), 0, items, ChunkedList.EMPTY, state.keptOutputs(ClaimCheckWriter.CARRIED_BYTES)));
    }

    static InterpreterMove afterIteration(MutableRun state, ControlFrame.Iteration iteration) {
        ChunkedList done = finishUnit(state, iteration);
        state.leave();
        if (iteration.unit() + 1 < iteration.items().count()) {
            return iterate(
                    state,
                    new ControlFrame.Iteration(
                            iteration.step(), iteration.unit() + 1, iteration.items(), done, iteration.outerOutputs()));
        }
        state.setOutputs(iteration.outerOutputs());
        return conclude(state, iteration.items(), state.claimChecks.entries(done));
    }

    private static InterpreterMove iterate(MutableRun state, ControlFrame.Iteration iteration) {
        state.setOutputs(ClaimCheckValue.NOTHING);
        return state.enter(iteration, state.step().children().get(0));
    }

    /** The frame's finished units, with the one that the run has just ended. */
    static ChunkedList finishUnit(MutableRun state, ControlFrame.Unit unit) {
        Step step = state.node(unit.step()).step();
        LoopItems items = unit.items();
        ObjectNode outputs = items == null
                ? Json.shallowCopy(state.outputs())
                : ControlStepOutputs.byId(step.children(), state.outputs());
        int share = COLLECTED_BYTES / (items == null ? step.children().size() : items.count());
        if (JsonSizeEstimator.exceeds(outputs, share)) {
            for (Map.Entry<String, JsonNode> each : outputs.properties()) {
                if (JsonSizeEstimator.exceeds(each.getValue(), LEAST_STORED_BYTES)) {
                    each.setValue(state.context.values().store(each.getValue(), state.ids.workflowId(), each.getKey()));
                }
            }
        }
        return state.claimChecks.finish(
                unit, Json.object().put("unit", unit.unit()).set("outputs", outputs));
    }

    static InterpreterMove conclude(MutableRun state, LoopItems items, List<JsonNode> done) {
        return ControlFlowHandler.conclude(
                state, ControlStepOutputs.loop(state.step(), done, index -> state.claimChecks.item(items, index)));
    }
}
