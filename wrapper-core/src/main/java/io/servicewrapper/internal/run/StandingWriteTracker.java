package io.servicewrapper.internal.run;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.internal.support.StoredJson;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Carries the writes that a compensation does not undo over to the replay, which starts again from the first step. They
 * are matched by step and input, since the replay may find a loop's items in other positions.
 */
final class StandingWriteTracker {
    private StandingWriteTracker() {}

    /** The write at the cursor has this output. {@code ended} is the doubt that it was in. */
    static void noteSuccess(MutableRun state, JsonNode output, WriteFacts facts, Optional<InDoubtWrite> ended) {
        if (facts.reused()
                || state.undoing() != null
                || StepConditions.owesCompensation(state, state.task(), output)
                || !state.cookbook.mayCompensate()) {
            return;
        }
        String inputHash = ended.filter(doubt -> facts.inheritedKey() != null && doubt.effect() == WriteEffect.POSSIBLE)
                .map(doubt -> doubt.input().hash())
                .orElseGet(() -> hash(resolvedInput(state)));
        JsonNode result = Json.object()
                .put("match", StableHash.of(state.cursor.step(), inputHash))
                .set("output", output);
        state.history = state.history.withResults(state.claimChecks.append(state.history.results(), List.of(result)));
    }

    /** The history with which a compensated run begins again. */
    static WriteHistory carryOver(MutableRun state) {
        ObjectNode standing = Json.object();
        for (JsonNode result : state.claimChecks.entries(state.history.results())) {
            standing.withArrayProperty(result.path("match").asString())
                    .add(Json.shallowCopy(result).without("match"));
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
                state.history.results(),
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
        String step = state.cursor.step();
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
