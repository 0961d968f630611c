package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.support.StoredJson;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** Keeps track of the writes that have failed and may have had their effect, until they succeed or are undone. */
final class InDoubtWriteTracker {
    private static final int CARRIED_BYTES = 1024;

    private InDoubtWriteTracker() {}

    /** The write at the cursor has failed. A doubt outlasts later refusals, since they say nothing of an earlier call. */
    static void noteFailure(MutableRun state, WriteFacts facts) {
        if (facts.knownEffect() == WriteEffect.NONE && facts.inheritedKey() == null) {
            return;
        }
        ReadRewinder.noteWrite(state);
        String position = state.idempotencyKey();
        String key = requireNonNullElse(facts.inheritedKey(), position);
        Optional<InDoubtWrite> earlier = find(state, "key", key);
        JsonNode output = facts.refusedOutput();
        add(
                state,
                new InDoubtWrite(
                        state.locator().qualified(state.cursor.step()),
                        key,
                        position,
                        state.origin.life(),
                        facts.knownEffect()
                                .and(earlier.map(InDoubtWrite::effect).orElse(WriteEffect.NONE)),
                        false,
                        earlier.filter(doubt -> doubt.effect() == WriteEffect.POSSIBLE)
                                .map(InDoubtWrite::input)
                                .orElseGet(() -> input(state)),
                        output == null
                                ? earlier.map(InDoubtWrite::refusedOutput).orElse(ClaimCheckValue.NOTHING)
                                : state.claimChecks.keep(output, CARRIED_BYTES)));
    }

    /** The write at the cursor has succeeded. Gives the doubt that this ends, if there was one. */
    static Optional<InDoubtWrite> noteSuccess(MutableRun state, WriteFacts facts) {
        if (state.attempt() == 1 && state.origin.generation() == 0) {
            return Optional.empty();
        }
        Optional<InDoubtWrite> ended =
                find(state, "key", requireNonNullElse(facts.inheritedKey(), state.idempotencyKey()));
        ended.ifPresent(doubt -> add(state, doubt.known(WriteEffect.NONE, false)));
        return ended;
    }

    /** The step at the cursor is given up. If it is a write that has happened, or may have, it may owe its compensation. */
    static void giveUp(MutableRun state) {
        InDoubtWrite doubt = atCursor(state).orElse(null);
        if (doubt != null
                && !doubt.owed()
                && state.step() instanceof Step.Task task
                && task.compensate() != null
                && (task.compensateInDoubt() || doubt.effect() == WriteEffect.CERTAIN)
                && CompensationHandler.owe(state, state.claimChecks.open(doubt.refusedOutput()), doubt.key())) {
            add(state, doubt.known(doubt.effect(), true));
        }
    }

    static Optional<InDoubtWrite> atCursor(MutableRun state) {
        return lists(state).stream().allMatch(ChunkedList::isEmpty)
                ? Optional.empty()
                : find(state, "position", state.idempotencyKey());
    }

    /** The doubts that have not ended, outside any lane. */
    static List<InDoubtWrite> all(ClaimCheckWriter claimChecks, WriteHistory history) {
        Map<String, InDoubtWrite> byKey = new LinkedHashMap<>();
        for (JsonNode each : claimChecks.entries(history.doubts())) {
            InDoubtWrite doubt = StoredJson.read(each, InDoubtWrite.class);
            byKey.put(doubt.key(), doubt);
        }
        return byKey.values().stream()
                .filter(doubt -> doubt.effect() != WriteEffect.NONE)
                .toList();
    }

    static void add(MutableRun state, InDoubtWrite doubt) {
        state.history = state.history.withDoubts(
                state.claimChecks.append(state.history.doubts(), List.of(StoredJson.tree(doubt))));
    }

    private static Optional<InDoubtWrite> find(MutableRun state, String field, String value) {
        JsonNode latest = null;
        for (ChunkedList list : lists(state)) {
            for (JsonNode each : state.claimChecks.entries(list)) {
                latest = each.path(field).asString("").equals(value) ? each : latest;
            }
        }
        return Optional.ofNullable(latest)
                .map(each -> StoredJson.read(each, InDoubtWrite.class))
                .filter(doubt -> doubt.effect() != WriteEffect.NONE);
    }

    /** A lane starts with no doubts of its own, but in a replay it may try again a write of the run around it. */
    private static List<ChunkedList> lists(MutableRun state) {
        List<ChunkedList> lists = new ArrayList<>();
        for (ControlFrame frame : state.frames) {
            if (frame instanceof ControlFrame.Lane lane) {
                lists.add(WriteHistory.orEmpty(lane.round().outer().history()).doubts());
            }
        }
        lists.add(state.history.doubts());
        return lists;
    }

    private static InDoubtWrite.Input input(MutableRun state) {
        int call = state.locator().outermostCall();
        boolean called = call < state.frames.size();
        Step.Task source = called ? (Step.Task) state.locator().stepAt(call) : state.task();
        JsonNode input = StandingWriteTracker.resolvedInput(state);
        Map<String, Integer> items = new LinkedHashMap<>();
        for (ControlFrame frame : state.frames.subList(0, call)) {
            if (frame instanceof ControlFrame.Unit unit && unit.items() != null) {
                items.put(unit.step(), unit.unit());
            }
        }
        boolean inLoop = state.frames.stream()
                .anyMatch(frame -> frame instanceof ControlFrame.Repetition
                        || (frame instanceof ControlFrame.Unit unit && unit.items() != null));
        boolean sentAgain = !inLoop && state.undoing() == null;
        return new InDoubtWrite.Input(
                StandingWriteTracker.hash(input),
                sentAgain ? state.claimChecks.keep(input, CARRIED_BYTES) : ClaimCheckValue.NOTHING,
                items,
                new ApiInputLookup(state, items).hash(source),
                called && state.undoing() == null ? source.id() : null);
    }
}
