package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Nest;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.Code;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.Fault;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.json.Stored;
import io.servicewrapper.internal.reference.LargeValues;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/** Brings what was mended in a failed record to the steps that have not finished, and refuses what cannot be honoured. */
final class Mends {
    private Mends() {}

    /** @throws FailureException {@code INVALID_COOKBOOK} if a mend contradicts what the run has done */
    static void apply(Strand strand) {
        if (strand.cursor instanceof Cursor.Undone) {
            Compensations.reviewFailed(strand);
            Doubts.all(strand.keeper, strand.history).stream()
                    .filter(doubt -> !doubt.owed())
                    .forEach(doubt -> checkSource(strand, doubt));
        } else {
            applyFrom(strand, 0);
        }
    }

    private static void applyFrom(Strand strand, int firstFrame) {
        for (int depth = firstFrame; depth < strand.frames.size(); depth++) {
            if (strand.frames.get(depth) instanceof Frame.Iteration loop) {
                Strand outside = strand.copy();
                outside.frames.subList(depth, outside.frames.size()).clear();
                outside.setOutputs(loop.outerOutputs());
                Items items = items(outside, loop.step(), loop.items(), index -> index < loop.unit());
                strand.frames.set(
                        depth, new Frame.Iteration(loop.step(), loop.unit(), items, loop.done(), loop.outerOutputs()));
            }
        }
        if (strand.cursor instanceof Cursor.Incomplete left) {
            strand.cursor = applyToLanes(strand, left);
        } else if (strand.cursor instanceof Cursor.Before && strand.step() instanceof Step.Task) {
            Doubts.atCursor(strand).ifPresent(doubt -> checkInput(strand, doubt));
        }
    }

    private static Cursor applyToLanes(Strand strand, Cursor.Incomplete left) {
        Set<Integer> finished = strand.keeper
                .open(left.finished())
                .valueStream()
                .map(unit -> unit.path("unit").intValue())
                .collect(Collectors.toSet());
        Items items = left.items() == null ? null : items(strand, left.step(), left.items(), finished::contains);
        Round round = new Round(0, 1, 1, Kept.NOTHING, Kept.NOTHING, items, strand.gathered(Keeper.CARRIED_BYTES));
        List<LaneEnd.Halted> halted = new ArrayList<>();
        for (LaneEnd.Halted unit : Lanes.halted(strand, left)) {
            Strand lane = strand.copy();
            lane.frames.add(new Frame.Lane(left.step(), unit.unit(), round, 0, 0, Journal.EMPTY));
            int inner = lane.frames.size();
            Lanes.returnTo(lane, unit);
            applyFrom(lane, inner);
            List<Frame> frames = List.copyOf(lane.frames.subList(inner, lane.frames.size()));
            halted.add(new LaneEnd.Halted(unit.unit(), unit.stop(), frames, lane.cursor, unit.outputs()));
        }
        Kept kept = strand.keeper.keep(Stored.tree(halted), Keeper.CARRIED_BYTES);
        return new Cursor.Incomplete(left.step(), left.round(), items, left.finished(), kept);
    }

    /** The items that a loop's iterator gives now, where the strand stands just outside that loop. */
    private static Items items(Strand outside, String id, Items begun, IntPredicate done) {
        if (!(outside.nest(id).step() instanceof Step.Loop loop)) {
            throw refusal("steps", "the loop \"" + id + "\" is under way, so it must stay a loop");
        }
        String path = loop.header().path() + ".iterator";
        LargeValues values = outside.world.values();
        JsonNode array = values.open(loop.items().fill(outside.scope()));
        if (!array.isArray() || array.size() != begun.count()) {
            throw refusal(
                    path,
                    "the loop \"" + id + "\" is under way with " + begun.count() + " items, and now has "
                            + (array.isArray()
                                    ? array.size() + ". Change items in place, and keep their number"
                                    : "no array of them"));
        }
        boolean changed = false;
        for (int index = 0; index < begun.count(); index++) {
            JsonNode was = outside.keeper.item(begun, index);
            JsonNode is = array.path(index);
            if (!Json.equal(was, is) && !Json.equal(values.expand(was), values.expand(is))) {
                if (done.test(index)) {
                    throw refusal(
                            path,
                            "item " + index + " of the loop \"" + id
                                    + "\" is done, so it cannot be changed. Put it back as it was");
                }
                changed = true;
            }
        }
        return changed ? outside.keeper.items(array) : begun;
    }

    private static void checkInput(Strand strand, Doubt doubt) {
        if (!doubt.key().equals(doubt.position())) {
            // It is sent as it was before the compensation, whatever the steps before it have given since.
            checkSource(strand, doubt);
        } else if (doubt.effect() == WriteEffect.POSSIBLE
                && !StandingWrites.hash(StandingWrites.resolvedInput(strand))
                        .equals(doubt.input().hash())) {
            throw inDoubt(strand.task());
        }
    }

    private static void checkSource(Strand strand, Doubt doubt) {
        if (doubt.effect() == WriteEffect.POSSIBLE
                && strand.cookbook.find(doubt.step()).map(Nest::step).orElse(null) instanceof Step.Task task
                && !isCompensation(strand, task)
                && !new ApiInputLookup(strand, doubt.input().items())
                        .hash(task)
                        .equals(doubt.input().sourceHash())) {
            throw inDoubt(task);
        }
    }

    /** A compensation is tried again with the input that it had, whatever is mended. */
    private static boolean isCompensation(Strand strand, Step.Task task) {
        return strand.cookbook.find(task.id()).map(Nest::parent).map(Nest::step).orElse(null)
                        instanceof Step.Task parent
                && task.equals(parent.compensate());
    }

    private static FailureException inDoubt(Step.Task task) {
        return refusal(
                task.header().path() + ".input",
                "the write \"" + task.id()
                        + "\" is in doubt, so it must be sent again with the input that it had. Put that back as it was");
    }

    private static FailureException refusal(String path, String problem) {
        return Code.INVALID_COOKBOOK.exception(
                "The mended record cannot be replayed", List.of(new Fault(path, problem)));
    }
}
