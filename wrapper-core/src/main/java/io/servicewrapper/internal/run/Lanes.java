package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.json.Stored;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ArrayNode;

/** Fans a fork or a concurrent loop out into lanes, and brings each lane to its end. */
final class Lanes {

    /** All first messages of a fan-out are in memory at once. */
    private static final int MAX_LOOP_LANES = 1000;

    private Lanes() {}

    /** Begins the fork or the loop at the cursor. A fork has no items. */
    static Move begin(Strand strand, @Nullable Items items) {
        LeastExecutions.check(strand, items);
        strand.cursor = new Cursor.Incomplete(strand.cursor.step(), 0, items, Kept.NOTHING, Kept.NOTHING);
        return propose(strand);
    }

    /** All copies of the run must go into the same lanes, so the engine settles them first. */
    static Move propose(Strand strand) {
        strand.storeCookbook();
        return new Move.Emit(new Effect.Split(strand.freeze()));
    }

    /** Starts a round for all units that have not finished. Those that had failed go on where they were. */
    static Move split(Strand strand, Cursor.Incomplete left) {
        Step step = strand.step();
        List<LaneEnd.Halted> halted = halted(strand, left);

        ArrayNode order = unitsLeft(strand, left, halted);
        int width = step instanceof Step.Loop loop
                ? Math.max(halted.size(), Math.min(loop.concurrency(), MAX_LOOP_LANES))
                : order.size();
        Kept keptOrder = left.round() == 0 ? Kept.NOTHING : strand.keeper.keep(order, Keeper.CARRIED_BYTES);
        Round round = new Round(
                left.round(),
                Math.min(width, order.size()),
                order.size(),
                keptOrder,
                left.finished(),
                left.items(),
                strand.gathered(Keeper.CARRIED_BYTES));
        WriteHistory history = WriteHistory.EMPTY.withStanding(strand.history.standing());
        List<Strand> lanes = new ArrayList<>();
        for (int i = 0; i < round.lanes(); i++) {
            Strand lane = strand.copy();
            lane.ledger = strand.ledger.enterLane();
            lane.restore(new Gathered(
                    Kept.NOTHING, strand.executions, Journal.EMPTY, Journal.EMPTY, strand.writes, history));
            lane.retries = List.of();
            take(lane, new Frame.Lane(step.id(), order.path(i).intValue(), round, i, i, Journal.EMPTY));
            if (i < halted.size()) {
                returnTo(lane, halted.get(i));
            }
            lanes.add(lane);
        }
        return new Move.Split(lanes);
    }

    static List<LaneEnd.Halted> halted(Strand strand, Cursor.Incomplete left) {
        return strand.keeper
                .open(left.halted())
                .valueStream()
                .map(each -> Stored.read(each, LaneEnd.Halted.class))
                .toList();
    }

    /** Puts a lane that has just taken a failed unit at the step where that unit failed. */
    static void returnTo(Strand lane, LaneEnd.Halted unit) {
        lane.frames.addAll(unit.frames());
        lane.cursor = unit.cursor().rewound();
        lane.setOutputs(unit.outputs());
    }

    /** The positions of the units that have not finished, those that had failed first. */
    private static ArrayNode unitsLeft(Strand strand, Cursor.Incomplete left, List<LaneEnd.Halted> halted) {
        Set<Integer> units = new LinkedHashSet<>();
        halted.forEach(each -> units.add(each.unit()));
        IntStream.range(0, count(strand.step(), left.items())).forEach(units::add);
        strand.keeper
                .open(left.finished())
                .forEach(entry -> units.remove(entry.path("unit").intValue()));
        ArrayNode order = Json.array();
        units.forEach(order::add);
        return order;
    }

    static int count(Step step, @Nullable Items items) {
        return items == null ? ((Step.Fork) step).branches().size() : items.count();
    }

    private static Move take(Strand strand, Frame.Lane lane) {
        Step step = strand.nest(lane.step()).step();
        return strand.enter(
                lane,
                step instanceof Step.Fork fork
                        ? fork.branches().get(lane.unit())
                        : step.children().get(0));
    }

    static Move afterUnit(Strand strand, Frame.Lane lane) {
        Journal done = Loops.finishUnit(strand, lane);
        strand.leave();
        strand.frames.add(new Frame.Lane(lane.step(), lane.unit(), lane.round(), lane.lane(), lane.slot(), done));
        strand.setOutputs(Kept.NOTHING);
        return lane.round().slots() > lane.round().lanes()
                ? new Move.Emit(new Effect.Claim(strand.freeze()))
                : arrive(strand, null);
    }

    static Move claimed(Strand strand, OptionalInt claim) {
        if (claim.isEmpty()) {
            return arrive(strand, null);
        }
        Frame.Lane lane = (Frame.Lane) strand.leave();
        int slot = claim.getAsInt();
        int unit = strand.keeper.open(lane.round().units()).path(slot).intValue(slot);
        return take(strand, new Frame.Lane(lane.step(), unit, lane.round(), lane.lane(), slot, lane.done()));
    }

    /** Ends the lane of the frame at {@code depth} with a failure from inside it. */
    static Move halt(Strand strand, int depth, Stop stop) {
        List<Frame> inner = strand.frames.subList(depth + 1, strand.frames.size());
        int unit = ((Frame.Lane) strand.frames.get(depth)).unit();
        LaneEnd.Halted halted = new LaneEnd.Halted(
                unit, stop, List.copyOf(inner), strand.cursor, strand.keptOutputs(Keeper.CARRIED_BYTES));
        inner.clear();
        strand.setOutputs(Kept.NOTHING);
        return arrive(strand, halted);
    }

    private static Move arrive(Strand strand, LaneEnd.@Nullable Halted halted) {
        Run run = strand.freeze();
        return new Move.Emit(new Effect.Arrive(
                run,
                new LaneEnd(
                        run.lane().done(),
                        halted,
                        run.progress().gathered(),
                        strand.retries,
                        strand.deadline,
                        strand.keeper.entries(strand.owed).size())));
    }
}
