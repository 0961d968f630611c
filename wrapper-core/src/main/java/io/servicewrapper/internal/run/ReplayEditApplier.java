package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.LargeValueSource;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StoredJson;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Brings what was mended in a failed record to the steps that have not finished, and refuses what cannot be honoured. */
final class ReplayEditApplier {
    private ReplayEditApplier() {}

    /** @throws FailureException {@code INVALID_COOKBOOK} if a mend contradicts what the run has done */
    static void apply(MutableRun state) {
        boolean undone = state.cursor instanceof StepCursor.Undone;
        if (undone) {
            CompensationHandler.reviewFailed(state);
        } else {
            applyFrom(state, 0);
        }
        // A compensation, past or yet to come, brings the run back to each write in doubt, wherever it stands now.
        if (undone || state.origin.life() > 0 || state.mayCompensate()) {
            InDoubtWriteTracker.all(state.claimChecks, state.history).stream()
                    .filter(doubt -> !doubt.owed())
                    .forEach(doubt -> checkSource(state, doubt));
        }
    }

    private static void applyFrom(MutableRun state, int firstFrame) {
        for (int depth = firstFrame; depth < state.frames.size(); depth++) {
            state.frames.set(depth, applyTo(state, depth));
        }
        if (state.cursor instanceof StepCursor.Incomplete left) {
            state.cursor = applyToLanes(state, left);
        } else if (state.cursor instanceof StepCursor.Before && state.step() instanceof Step.Task) {
            InDoubtWriteTracker.atCursor(state).ifPresent(doubt -> checkInput(state, doubt));
        }
    }

    private static ControlFrame applyTo(MutableRun state, int depth) {
        ControlFrame frame = state.frames.get(depth);
        if (frame instanceof ControlFrame.Iteration loop) {
            LoopItems items = items(outside(state, depth), loop.step(), loop.items(), index -> index < loop.unit());
            return new ControlFrame.Iteration(loop.step(), loop.unit(), items, loop.done(), loop.outerOutputs());
        }
        Step step = state.locator().stepAt(depth);
        if (frame instanceof ControlFrame.Repetition repetition) {
            if (!(step instanceof Step.Repeat)) {
                throw refusal(
                        "steps",
                        "the step \"" + step.id() + "\" is under way, so it must stay a while or an until step");
            }
            return new ControlFrame.Repetition(
                    step.id(),
                    repetition.index(),
                    repetition.index() + 1,
                    repetition.previous(),
                    repetition.outerOutputs());
        }
        if (frame instanceof ControlFrame.Call call) {
            if (!(step instanceof Step.Task task)) {
                throw refusal("steps", "the call by \"" + step.id() + "\" is under way, so that step must stay a task");
            }
            MutableRun outside = outside(state, depth);
            state.addSecrets(SecretFinder.find(task.input(), call.called().sensitiveInputFields(), outside.scope()));
            return CallHandler.withMendedInput(outside, call);
        }
        if (frame instanceof ControlFrame.Holding holding) {
            return new ControlFrame.Holding(
                    step.id(), requireNonNullElse(keyRequest(outside(state, depth), step), holding.request()), null);
        }
        return frame;
    }

    private static @Nullable KeyRequest keyRequest(MutableRun outside, Step step) {
        try {
            return ExclusiveStepHandler.request(step, outside.scope(), outside.now);
        } catch (FailureException e) {
            throw refusal(step.header().path() + ".exclusive", e.failure().message());
        }
    }

    /** A copy of the run as it stood when the step of the frame at that depth began. */
    private static MutableRun outside(MutableRun state, int depth) {
        MutableRun outside = state.copy();
        outside.unwindTo(depth);
        return outside;
    }

    private static StepCursor applyToLanes(MutableRun state, StepCursor.Incomplete left) {
        Set<Integer> finished = state.claimChecks
                .open(left.finished())
                .valueStream()
                .map(unit -> unit.path("unit").intValue())
                .collect(Collectors.toSet());
        LoopItems items = left.items() == null ? null : items(state, left.step(), left.items(), finished::contains);
        FanOutRound round = new FanOutRound(
                0,
                1,
                1,
                ClaimCheckValue.NOTHING,
                ClaimCheckValue.NOTHING,
                items,
                state.gathered(ClaimCheckWriter.CARRIED_BYTES));
        List<LaneEnd.Halted> halted = new ArrayList<>();
        for (LaneEnd.Halted unit : LaneHandler.halted(state, left)) {
            MutableRun lane = state.copy();
            lane.frames.add(new ControlFrame.Lane(left.step(), unit.unit(), round, 0, 0, ChunkedList.EMPTY));
            int inner = lane.frames.size();
            LaneHandler.returnTo(lane, unit);
            applyFrom(lane, inner);
            List<ControlFrame> frames = List.copyOf(lane.frames.subList(inner, lane.frames.size()));
            halted.add(new LaneEnd.Halted(
                    unit.unit(),
                    unit.stop(),
                    frames,
                    lane.cursor,
                    lane.keptOutputs(ClaimCheckWriter.CARRIED_BYTES),
                    null));
            state.secrets = lane.secrets;
        }
        ClaimCheckValue kept = state.claimChecks.keep(StoredJson.tree(halted), ClaimCheckWriter.CARRIED_BYTES);
        return new StepCursor.Incomplete(left.step(), left.round(), items, left.finished(), kept);
    }

    /** The items that a loop's iterator gives now, where the run stands just outside that loop. */
    private static LoopItems items(MutableRun outside, String id, LoopItems begun, IntPredicate done) {
        if (!(outside.node(id).step() instanceof Step.Loop loop)) {
            throw refusal("steps", "the loop \"" + id + "\" is under way, so it must stay a loop");
        }
        String path = loop.header().path() + ".iterator";
        LargeValueSource values = outside.context.values();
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
            JsonNode was = outside.claimChecks.item(begun, index);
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
        return changed ? outside.claimChecks.items(array) : begun;
    }

    private static void checkInput(MutableRun state, InDoubtWrite doubt) {
        if (!doubt.key().equals(doubt.position())) {
            // It is sent as it was before the compensation, whatever the steps before it have given since.
            checkSource(state, doubt);
        } else if (doubt.effect() == WriteEffect.POSSIBLE
                && !StandingWriteTracker.hash(StandingWriteTracker.resolvedInput(state))
                        .equals(doubt.input().hash())) {
            throw inDoubt(state.task());
        }
    }

    private static void checkSource(MutableRun state, InDoubtWrite doubt) {
        if (doubt.effect() == WriteEffect.POSSIBLE
                && state.cookbook
                                .find(requireNonNullElse(doubt.input().call(), doubt.step()))
                                .map(StepNode::step)
                                .orElse(null)
                        instanceof Step.Task task
                && !isCompensation(state, task)
                && !new ApiInputLookup(state, doubt.input().items())
                        .hash(task)
                        .equals(doubt.input().sourceHash())) {
            throw inDoubt(task);
        }
    }

    /** A compensation is tried again with the input that it had, whatever is mended. */
    private static boolean isCompensation(MutableRun state, Step.Task task) {
        return state.cookbook
                                .find(task.id())
                                .map(StepNode::parent)
                                .map(StepNode::step)
                                .orElse(null)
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
        return ErrorCode.INVALID_COOKBOOK.exception(
                "The mended record cannot be replayed", List.of(new DocumentFault(path, problem)));
    }
}
