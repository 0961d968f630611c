package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.json.Stored;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** Keeps track of the writes that have failed and may have had their effect, until they succeed or are undone. */
final class Doubts {
    private static final int CARRIED_BYTES = 1024;

    private Doubts() {}

    /** The write at the cursor has failed. A doubt outlasts later refusals, since they say nothing of an earlier call. */
    static void noteFailure(Strand strand, WriteFacts facts) {
        if (facts.knownEffect() == WriteEffect.NONE && facts.inheritedKey() == null) {
            return;
        }
        String position = strand.idempotencyKey();
        String key = requireNonNullElse(facts.inheritedKey(), position);
        Optional<Doubt> earlier = find(strand, "key", key);
        JsonNode output = facts.refusedOutput();
        add(
                strand,
                new Doubt(
                        strand.cursor.step(),
                        key,
                        position,
                        strand.origin.life(),
                        facts.knownEffect().and(earlier.map(Doubt::effect).orElse(WriteEffect.NONE)),
                        false,
                        earlier.filter(doubt -> doubt.effect() == WriteEffect.POSSIBLE)
                                .map(Doubt::input)
                                .orElseGet(() -> input(strand)),
                        output == null
                                ? earlier.map(Doubt::refusedOutput).orElse(Kept.NOTHING)
                                : strand.keeper.keep(output, CARRIED_BYTES)));
    }

    /** The write at the cursor has succeeded. Gives the doubt that this ends, if there was one. */
    static Optional<Doubt> noteSuccess(Strand strand, WriteFacts facts) {
        if (strand.attempt() == 1 && strand.origin.generation() == 0) {
            return Optional.empty();
        }
        Optional<Doubt> ended = find(strand, "key", requireNonNullElse(facts.inheritedKey(), strand.idempotencyKey()));
        ended.ifPresent(doubt -> add(strand, doubt.known(WriteEffect.NONE, false)));
        return ended;
    }

    /** The step at the cursor is given up. If it is a write that has happened, or may have, it may owe its compensation. */
    static void giveUp(Strand strand) {
        Doubt doubt = atCursor(strand).orElse(null);
        if (doubt != null
                && !doubt.owed()
                && strand.step() instanceof Step.Task task
                && task.compensate() != null
                && (task.compensateInDoubt() || doubt.effect() == WriteEffect.CERTAIN)) {
            Compensations.owe(strand, strand.keeper.open(doubt.refusedOutput()), doubt.key());
            add(strand, doubt.known(doubt.effect(), true));
        }
    }

    static Optional<Doubt> atCursor(Strand strand) {
        return journals(strand).stream().allMatch(Journal::isEmpty)
                ? Optional.empty()
                : find(strand, "position", strand.idempotencyKey());
    }

    /** The doubts that have not ended, outside any lane. */
    static List<Doubt> all(Keeper keeper, WriteHistory history) {
        Map<String, Doubt> byKey = new LinkedHashMap<>();
        for (JsonNode each : keeper.entries(history.doubts())) {
            Doubt doubt = Stored.read(each, Doubt.class);
            byKey.put(doubt.key(), doubt);
        }
        return byKey.values().stream()
                .filter(doubt -> doubt.effect() != WriteEffect.NONE)
                .toList();
    }

    static void add(Strand strand, Doubt doubt) {
        strand.history =
                strand.history.withDoubts(strand.keeper.append(strand.history.doubts(), List.of(Stored.tree(doubt))));
    }

    private static Optional<Doubt> find(Strand strand, String field, String value) {
        JsonNode latest = null;
        for (Journal journal : journals(strand)) {
            for (JsonNode each : strand.keeper.entries(journal)) {
                latest = each.path(field).asString("").equals(value) ? each : latest;
            }
        }
        return Optional.ofNullable(latest)
                .map(each -> Stored.read(each, Doubt.class))
                .filter(doubt -> doubt.effect() != WriteEffect.NONE);
    }

    /** A lane starts with no doubts of its own, but in a replay it may try again a write of the run around it. */
    private static List<Journal> journals(Strand strand) {
        List<Journal> journals = new ArrayList<>();
        for (Frame frame : strand.frames) {
            if (frame instanceof Frame.Lane lane) {
                journals.add(
                        WriteHistory.orEmpty(lane.round().outer().history()).doubts());
            }
        }
        journals.add(strand.history.doubts());
        return journals;
    }

    private static Doubt.Input input(Strand strand) {
        Step.Task task = strand.task();
        JsonNode input = StandingWrites.resolvedInput(strand);
        Map<String, Integer> items = new LinkedHashMap<>();
        for (Frame frame : strand.frames) {
            if (frame instanceof Frame.Unit unit && unit.items() != null) {
                items.put(unit.step(), unit.unit());
            }
        }
        boolean sentAgain = items.isEmpty() && strand.undoing() == null && strand.cookbook.mayCompensate();
        return new Doubt.Input(
                StandingWrites.hash(input),
                sentAgain ? strand.keeper.keep(input, CARRIED_BYTES) : Kept.NOTHING,
                items,
                new ApiInputLookup(strand, items).hash(task));
    }
}
