package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StoredJson;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ArrayNode;

/** Fans a fork or a concurrent loop out into lanes, and brings each lane to its end. */
final class LaneHandler {

    /** All first messages of a fan-out are in memory at once. */
    private static final int MAX_LOOP_LANES = 1000;

    private LaneHandler() {}

    /** Begins the fork or the loop at the cursor. A fork has no items. */
    static InterpreterMove begin(MutableRun state, @Nullable LoopItems items) {
        MinimumStepCounter.check(state, items);
        state.cursor = new StepCursor.Incomplete(
                state.cursor.step(), 0, items, ClaimCheckValue.NOTHING, ClaimCheckValue.NOTHING);
        return propose(state);
    }

    /** All copies of the run must go into the same lanes, so the engine settles them first. */
    static InterpreterMove propose(MutableRun state) {
        state.storeCookbook();
        return new InterpreterMove.Emit(new RunEffect.Split(state.freeze()));
    }

    /** Starts a round for all units that have not finished. Those that had failed go on where they were. */
    static InterpreterMove split(MutableRun state, StepCursor.Incomplete left) {
        Step step = state.step();
        List<LaneEnd.Halted> halted = halted(state, left);

        ArrayNode order = unitsLeft(state, left, halted);
        int width = step instanceof Step.Loop loop
                ? Math.max(halted.size(), Math.min(loop.concurrency(), MAX_LOOP_LANES))
                : order.size();
        ClaimCheckValue keptOrder = left.round() == 0
                ? ClaimCheckValue.NOTHING
                : state.claimChecks.keep(order, ClaimCheckWriter.CARRIED_BYTES);
        FanOutRound round = new FanOutRound(
                left.round(),
                Math.min(width, order.size()),
                order.size(),
                keptOrder,
                left.finished(),
                left.items(),
                state.gathered(ClaimCheckWriter.CARRIED_BYTES));
        WriteHistory history = WriteHistory.EMPTY.withStanding(state.history.standing());
        List<MutableRun> lanes = new ArrayList<>();
        for (int i = 0; i < round.lanes(); i++) {
            MutableRun lane = state.copy();
            lane.ledger = state.ledger.enterLane();
            lane.restore(new RunData(
                    ClaimCheckValue.NOTHING,
                    state.executions,
                    ChunkedList.EMPTY,
                    ChunkedList.EMPTY,
                    state.writes,
                    history,
                    List.of(),
                    state.composition == null ? null : state.composition.forLane()));
            lane.retries = List.of();
            take(lane, new ControlFrame.Lane(step.id(), order.path(i).intValue(), round, i, i, ChunkedList.EMPTY));
            if (i < halted.size()) {
                returnTo(lane, halted.get(i));
            }
            lanes.add(lane);
        }
        return new InterpreterMove.Split(lanes);
    }

    static List<LaneEnd.Halted> halted(MutableRun state, StepCursor.Incomplete left) {
        return state.claimChecks
                .open(left.halted())
                .valueStream()
                .map(each -> StoredJson.read(each, LaneEnd.Halted.class))
                .toList();
    }

    /** Puts a lane that has just taken a failed unit at the step where that unit failed. */
    static void returnTo(MutableRun lane, LaneEnd.Halted unit) {
        lane.frames.addAll(unit.frames());
        lane.cursor = unit.cursor().rewound();
        lane.setOutputs(unit.outputs());
        ReadRewinder.rewind(lane, unit.rewind());
    }

    /** The positions of the units that have not finished, those that had failed first. */
    private static ArrayNode unitsLeft(MutableRun state, StepCursor.Incomplete left, List<LaneEnd.Halted> halted) {
        Set<Integer> units = new LinkedHashSet<>();
        halted.forEach(each -> units.add(each.unit()));
        IntStream.range(0, count(state.step(), left.items())).forEach(units::add);
        state.claimChecks
                .open(left.finished())
                .forEach(entry -> units.remove(entry.path("unit").intValue()));
        ArrayNode order = Json.array();
        units.forEach(order::add);
        return order;
    }

    static int count(Step step, @Nullable LoopItems items) {
        return items == null ? ((Step.Fork) step).branches().size() : items.count();
    }

    private static InterpreterMove take(MutableRun state, ControlFrame.Lane lane) {
        Step step = state.node(lane.step()).step();
        return state.enter(
                lane,
                step instanceof Step.Fork fork
                        ? fork.branches().get(lane.unit())
                        : step.children().get(0));
    }

    static InterpreterMove afterUnit(MutableRun state, ControlFrame.Lane lane) {
        ChunkedList done = LoopHandler.finishUnit(state, lane);
        ReadRewinder.forget(state);
        state.leave();
        state.frames.add(new ControlFrame.Lane(lane.step(), lane.unit(), lane.round(), lane.lane(), lane.slot(), done));
        state.setOutputs(ClaimCheckValue.NOTHING);
        return lane.round().slots() > lane.round().lanes()
                ? new InterpreterMove.Emit(new RunEffect.Claim(state.freeze()))
                : arrive(state, null);
    }

    static InterpreterMove claimed(MutableRun state, Optional<SlotClaim> claim) {
        if (claim.isEmpty()) {
            return arrive(state, null);
        }
        ControlFrame.Lane lane = (ControlFrame.Lane) state.leave();
        int slot = claim.get().slot();
        int unit = state.claimChecks.open(lane.round().units()).path(slot).intValue(slot);
        return take(
                state,
                new ControlFrame.Lane(
                        lane.step(),
                        unit,
                        lane.round(),
                        lane.lane(),
                        claim.get().bookmark(),
                        lane.done()));
    }

    /** Ends the lane of the frame at {@code depth} with a failure from inside it. */
    static InterpreterMove halt(MutableRun state, int depth, StepFailure stop) {
        if (FallbackHandler.isCaught(state.locator(), depth, stop.failure())) {
            ExclusiveStepHandler.free(state, depth);
        } else {
            ExclusiveStepHandler.keep(state, depth);
        }
        List<ControlFrame> inner = state.frames.subList(depth + 1, state.frames.size());
        int unit = ((ControlFrame.Lane) state.frames.get(depth)).unit();
        LaneEnd.Halted halted = new LaneEnd.Halted(
                unit,
                stop,
                List.copyOf(inner),
                state.cursor,
                state.keptOutputs(ClaimCheckWriter.CARRIED_BYTES),
                ReadRewinder.forget(state));
        inner.clear();
        state.setOutputs(ClaimCheckValue.NOTHING);
        return arrive(state, halted);
    }

    private static InterpreterMove arrive(MutableRun state, LaneEnd.@Nullable Halted halted) {
        Run run = state.freeze();
        return new InterpreterMove.Emit(new RunEffect.Arrive(
                run,
                new LaneEnd(
                        run.lane().done(),
                        halted,
                        run.progress().gathered(),
                        state.retries,
                        state.deadline,
                        state.claimChecks.entries(state.owed).size())));
    }
}
