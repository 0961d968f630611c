package io.servicewrapper.internal.run;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.json.Hashes;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.json.Stored;
import io.servicewrapper.internal.json.Trees;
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
final class StandingWrites {
    private StandingWrites() {}

    /** The write at the cursor has this output. {@code ended} is the doubt that it was in. */
    static void noteSuccess(Strand strand, JsonNode output, WriteFacts facts, Optional<Doubt> ended) {
        if (facts.reused()
                || strand.undoing() != null
                || strand.task().compensate() != null
                || !strand.cookbook.mayCompensate()) {
            return;
        }
        String inputHash = ended.filter(doubt -> facts.inheritedKey() != null && doubt.effect() == WriteEffect.POSSIBLE)
                .map(doubt -> doubt.input().hash())
                .orElseGet(() -> hash(resolvedInput(strand)));
        JsonNode result = Json.object()
                .put("match", Hashes.of(strand.cursor.step(), inputHash))
                .set("output", output);
        strand.history = strand.history.withResults(strand.keeper.append(strand.history.results(), List.of(result)));
    }

    /** The history with which a compensated run begins again. */
    static WriteHistory carryOver(Strand strand) {
        ObjectNode standing = Json.object();
        for (JsonNode result : strand.keeper.entries(strand.history.results())) {
            standing.withArrayProperty(result.path("match").asString())
                    .add(Json.shallowCopy(result).without("match"));
        }
        List<JsonNode> doubts = new ArrayList<>();
        for (Doubt doubt : Doubts.all(strand.keeper, strand.history)) {
            if (!doubt.owed()) {
                JsonNode input = strand.keeper.open(doubt.input().value());
                boolean byStep = doubt.effect() == WriteEffect.POSSIBLE && !input.isMissingNode();
                standing.withArrayProperty(
                                byStep
                                        ? Hashes.of(doubt.step())
                                        : Hashes.of(doubt.step(), doubt.input().hash()))
                        .add(Stored.tree(new StandingWrite(null, doubt.key(), byStep ? input : null)));
                doubts.add(Stored.tree(doubt));
            }
        }
        return new WriteHistory(
                strand.history.results(),
                strand.keeper.append(Journal.EMPTY, doubts),
                Journal.EMPTY,
                standing.isEmpty() ? Kept.NOTHING : strand.keeper.keep(standing, Keeper.CARRIED_BYTES / 4));
    }

    /** Those that the write at the cursor may stand for, if there are any. */
    static Optional<WriteInspector.Candidates> matching(Strand strand) {
        JsonNode standing = strand.keeper.open(strand.history.standing());
        if (standing.isEmpty() || strand.undoing() != null) {
            return Optional.empty();
        }
        String step = strand.cursor.step();
        return Stream.of(Hashes.of(step), Hashes.of(step, hash(resolvedInput(strand))))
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
    static JsonNode resolvedInput(Strand strand) {
        try {
            return strand.scope().input(strand.task());
        } catch (FailureException e) {
            return NullNode.getInstance();
        }
    }

    static String hash(JsonNode input) {
        return Hashes.of(Json.bytes(Trees.sorted(input)));
    }
}
