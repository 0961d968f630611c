package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.internal.support.StoredJson;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Carries the writes that a compensation does not undo over to the replay, which starts again from the first step. They
 * are matched by step and input, since the replay may find a loop's items in other positions.
 */
final class StandingWriteTracker {
    private static final String MATCH = "match";
    private static final String OUTPUT = "output";
    private static final String CALLS = "calls";
    private static final String UNDOES = "undoes";

    private StandingWriteTracker() {}

    /** The write at the cursor has this output. {@code ended} is the doubt that it was in. */
    static void noteSuccess(MutableRun state, JsonNode output, WriteFacts facts, Optional<InDoubtWrite> ended) {
        // Any later task may turn out to be a shipped cookbook with compensations, so a cookbook without any is no
        // exception.
        List<String> calls = undoableCalls(state);
        if ((facts.reused() && calls.isEmpty())
                || state.undoing() != null
                || StepConditions.owesCompensation(state, state.task(), output)) {
            return;
        }
        String inputHash = ended.filter(doubt -> facts.inheritedKey() != null && doubt.effect() == WriteEffect.POSSIBLE)
                .map(doubt -> doubt.input().hash())
                .orElseGet(() -> hash(resolvedInput(state)));
        ObjectNode result =
                Json.object().put(MATCH, StableHash.of(state.locator().qualified(state.cursor.step()), inputHash));
        calls.forEach(call -> result.withArrayProperty(CALLS).add(call));
        add(state, facts.reused() ? result : result.set(OUTPUT, output));
    }

    /** The call by the task at the cursor has ended, and that task's compensation will undo all the writes inside it. */
    static void noteUndoableCall(MutableRun state) {
        add(state, Json.object().put(UNDOES, state.idempotencyKey()));
    }

    private static void add(MutableRun state, JsonNode result) {
        state.history = state.history.withResults(state.claimChecks.append(state.history.results(), List.of(result)));
    }

    /** The idempotency keys of the tasks around the cursor that have a compensation. */
    private static List<String> undoableCalls(MutableRun state) {
        return IntStream.range(0, state.frames.size())
                .filter(depth -> state.frames.get(depth) instanceof ControlFrame.Call
                        && state.locator().stepAt(depth) instanceof Step.Task task
                        && task.compensate() != null)
                .mapToObj(depth -> Run.idempotencyKey(
                        state.ids,
                        state.origin,
                        Run.path(state.frames.subList(0, depth), false),
                        state.frames.get(depth).step()))
                .toList();
    }

    /** The results without those in calls that have been undone. One without an output stands for an earlier one that it has reused. */
    private static List<JsonNode> notUndone(List<JsonNode> results) {
        Set<JsonNode> undone =
                results.stream().map(result -> result.path(UNDOES)).collect(Collectors.toSet());
        List<JsonNode> left = new ArrayList<>();
        for (JsonNode result : results) {
            boolean stands = result.path(CALLS).valueStream().noneMatch(undone::contains);
            if (stands && result.has(OUTPUT)) {
                left.add(Json.shallowCopy(result).without(CALLS));
            } else if (!stands && !result.has(OUTPUT)) {
                left.stream()
                        .filter(earlier -> earlier.path(MATCH).equals(result.path(MATCH)))
                        .findFirst()
                        .ifPresent(left::remove);
            }
        }
        return left;
    }

    /** The history with which a compensated run begins again. */
    static WriteHistory carryOver(MutableRun state) {
        ObjectNode standing = Json.object();
        List<JsonNode> results = notUndone(state.claimChecks.entries(state.history.results()));
        for (JsonNode result : results) {
            standing.withArrayProperty(result.path(MATCH).asString())
                    .add(Json.shallowCopy(result).without(MATCH));
        }
        List<JsonNode> doubts = new ArrayList<>();
        for (InDoubtWrite doubt : InDoubtWriteTracker.all(state.claimChecks, state.history)) {
            if (!doubt.owed()) {
                JsonNode input = state.claimChecks.open(doubt.input().value());
                boolean byStep = doubt.effect() == WriteEffect.POSSIBLE && !input.isMissingNode();
                standing.withArrayProperty(
                                byStep
                                        ? StableHash.of(doubt.step())
                                        : StableHash.of(
                                                doubt.step(), doubt.input().hash()))
                        .add(StoredJson.tree(new StandingWrite(null, doubt.key(), byStep ? input : null)));
                doubts.add(StoredJson.tree(doubt));
            }
        }
        return new WriteHistory(
                state.claimChecks.append(ChunkedList.EMPTY, results),
                state.claimChecks.append(ChunkedList.EMPTY, doubts),
                ChunkedList.EMPTY,
                standing.isEmpty()
                        ? ClaimCheckValue.NOTHING
                        : state.claimChecks.keep(standing, ClaimCheckWriter.CARRIED_BYTES / 4));
    }

    /** Those that the write at the cursor may stand for, if there are any. */
    static Optional<WriteInspector.Candidates> matching(MutableRun state) {
        JsonNode standing = state.claimChecks.open(state.history.standing());
        if (standing.isEmpty() || state.undoing() != null) {
            return Optional.empty();
        }
        String step = state.locator().qualified(state.cursor.step());
        return Stream.of(StableHash.of(step), StableHash.of(step, hash(resolvedInput(state))))
                .filter(standing::has)
                .findFirst()
                .map(match -> new WriteInspector.Candidates(
                        match,
                        standing.path(match)
                                .valueStream()
                                .map(each -> new StandingWrite(
                                        each.get("output"), each.path("key").stringValue(null), each.get("input")))
                                .toList()));
    }

    /** The input of the task at the cursor. One that cannot be resolved fails the call, and so matches nothing. */
    static JsonNode resolvedInput(MutableRun state) {
        try {
            return state.scope().input(state.task());
        } catch (FailureException e) {
            return NullNode.getInstance();
        }
    }

    static String hash(JsonNode input) {
        return StableHash.of(Json.bytes(JsonTreeRewriter.sorted(input)));
    }
}
