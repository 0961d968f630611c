package io.servicewrapper.internal.simulation;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The part of {@link HistoryChecker} that judges writes and compensations, by the calls that handlers saw. */
final class WriteChecker {
    private final SimulationHistory history;
    private final List<String> broken;
    private final Map<String, JsonNode> steps = new HashMap<>();
    private final Map<String, List<SimulationHistory.Write>> byKey = new LinkedHashMap<>();
    private final Set<String> skipped;
    private final boolean mended;
    private final boolean hasKeys;

    WriteChecker(SimulationHistory history, JsonNode cookbook, List<String> broken) {
        this.history = history;
        this.broken = broken;
        this.hasKeys = cookbook.findValue("exclusive") != null;
        this.skipped = GeneratedConditions.skipped(cookbook);
        this.mended = history.replays.stream().anyMatch(SimulationHistory.Replay::mended);
        visit(cookbook, node -> steps.put(node.path("step_id").asString(""), node));
        history.writes.forEach(write ->
                byKey.computeIfAbsent(write.key, key -> new ArrayList<>()).add(write));
    }

    /**
     * The rules that hold however the run ends.
     *
     * @param exclusive whether no copy has had a reason to think that the caller of a write had died
     */
    void checkCalls(boolean singleCopy, boolean exclusive) {
        for (SimulationHistory.Write earlier : history.writes) {
            for (SimulationHistory.Write later : history.writes) {
                if (earlier.begun < later.begun) {
                    if (earlier.key.equals(later.key)) {
                        checkRepeat(earlier, later, singleCopy, exclusive);
                    } else if (!later.undoes()) {
                        checkOtherWrite(earlier, later);
                    }
                }
            }
            if (skipped.contains(earlier.step)) {
                report("was called, though a condition skips it", earlier);
            }
            if (earlier.undoes()) {
                checkCompensation(earlier);
            }
        }
    }

    private void checkRepeat(
            SimulationHistory.Write earlier, SimulationHistory.Write later, boolean singleCopy, boolean exclusive) {
        boolean mayBeMended = mended
                && !earlier.undoes()
                && (!earlier.tookEffect || answered(earlier.key, SimulationHistory.Answer.BAD_OUTPUT));
        // A replay reads again what it has read under a key, unless a write may rest on it.
        boolean mayBeReread = hasKeys
                && !earlier.undoes()
                && !earlier.tookEffect
                && history.records.stream().anyMatch(record -> record.body().has("error"));
        if (!earlier.input.equals(later.input) && !mayBeMended && !mayBeReread) {
            report("was called with two inputs under one key", later);
        }
        boolean unanswered = later.begun < earlier.ended;
        boolean succeeded = earlier.answer == SimulationHistory.Answer.SUCCESS && earlier.inTime;
        if (exclusive && later.at < earlier.deadline && (unanswered || succeeded)) {
            report("was called by two copies", later);
        }
        if (singleCopy && succeeded) {
            report("was called again after it had succeeded", later);
        }
    }

    private void checkOtherWrite(SimulationHistory.Write earlier, SimulationHistory.Write later) {
        if (earlier.undoes() && isFirstCall(earlier) && isFirstCall(later)) {
            // A compensation that has not got its key is first called by the replay.
            boolean replayed = history.replays.stream()
                    .anyMatch(replay ->
                            (replay.place() > earlier.begun || replay.record().has("compensation_errors"))
                                    && replay.place() < later.begun);
            if (!replayed) {
                report("began after compensation had begun", later);
            } else if (byKey.get(earlier.key).stream().noneMatch(call -> call.tookEffect && call.begun < later.begun)) {
                report("began while a compensation was still owed", later);
            }
        }
        if (earlier.tookEffect && later.tookEffect && earlier.input.equals(later.input) && !undone(earlier.key)) {
            report("took effect under two keys", later);
        }
        JsonNode signal = earlier.input.at("/signal/number");
        boolean sameStep =
                earlier.step.equals(later.step) && earlier.input.path("at").equals(later.input.path("at"));
        if (!signal.isMissingNode() && signal.equals(later.input.at("/signal/number")) && !sameStep && !mended) {
            report("followed a signal that had resumed another step", later);
        }
    }

    private void checkCompensation(SimulationHistory.Write undo) {
        List<SimulationHistory.Write> calls = byKey.getOrDefault(undo.undoneKey, List.of());
        String receipt = undo.input.path("receipt").stringValue(undo.undoneKey);
        if (calls.isEmpty()) {
            if (!listedInDoubt(undo.undoneKey)) {
                report("undid a write that was never called", undo);
            }
        } else if (!undo.step.equals("undo-" + calls.get(0).step) || !undo.undoneKey.equals(receipt)) {
            report("was given the key of another write", undo);
        }
        if (undoings(undo.undoneKey).anyMatch(other -> !other.key.equals(undo.key))) {
            report("undid one write under two keys", undo);
        }
    }

    /** The rules that tie the effects to the run's last record. */
    void checkAgainst(JsonNode record) {
        List<String> inDoubt = record.path("in_doubt").findValuesAsString("idempotency_key");
        for (SimulationHistory.Write write : history.writes) {
            if (write.tookEffect && !write.undoes()) {
                checkEffect(write, record, inDoubt.contains(write.key));
            }
        }
        if (!record.has("error")) {
            checkReceipts(record.path("steps"), List.of());
        }
    }

    private void checkEffect(SimulationHistory.Write write, JsonNode record, boolean inDoubt) {
        JsonNode step = steps.get(write.step);
        boolean badOutput = answered(write.key, SimulationHistory.Answer.BAD_OUTPUT);
        boolean undoFailed = record.path("compensations")
                .valueStream()
                .anyMatch(each -> ("/" + each.path("step_id").asString()).endsWith("/" + write.step)
                        && each.path("status").asString().equals("failed"));
        boolean settled = undone(write.key) || undoFailed;
        boolean owed = step.has("compensate")
                && !skipped.contains("undo-" + write.step)
                && (!inDoubt || step.path("compensate_in_doubt").asBoolean());
        if (record.has("error") && owed && !settled) {
            report("was not undone, though the run failed", write);
        }
        if (!settled && !inDoubt && !badOutput && !answered(write.key, SimulationHistory.Answer.SUCCESS)) {
            report("took effect, and nothing tells of it", write);
        }
        boolean fellBack = history.writes.stream()
                .anyMatch(other -> other.step.equals("instead-" + write.step) && other.isAtSamePlace(write));
        if (fellBack && !inDoubt && !badOutput && !settled && history.replays.isEmpty()) {
            report("took effect, and so did its fallback", write);
        }
    }

    /** Each receipt in a completed record is that of a write which stands, and is for the item that it is filed under. */
    private void checkReceipts(JsonNode node, List<JsonNode> items) {
        if (node.has("receipt") && node.has("pad")) {
            SimulationHistory.Write write =
                    byKey.get(node.path("receipt").asString()).get(0);
            if (undoings(write.key).findAny().isPresent()) {
                report("was undone, though the run completed", write);
            }
            if (!mended && !node.path("at").valueStream().toList().equals(items)) {
                report("gave the receipt for the item " + items, write);
            }
            return;
        }
        List<JsonNode> around = node.has("item")
                ? Stream.concat(items.stream(), Stream.of(node.path("item"))).toList()
                : items;
        node.forEach(child -> checkReceipts(child, around));
    }

    private boolean listedInDoubt(String key) {
        return history.records.stream()
                .anyMatch(record -> record.body()
                        .path("in_doubt")
                        .findValuesAsString("idempotency_key")
                        .contains(key));
    }

    private boolean isFirstCall(SimulationHistory.Write write) {
        return byKey.get(write.key).get(0) == write;
    }

    private boolean answered(String key, SimulationHistory.Answer answer) {
        return byKey.get(key).stream().anyMatch(call -> call.answer == answer);
    }

    private boolean undone(String key) {
        return undoings(key).anyMatch(undo -> undo.tookEffect);
    }

    private Stream<SimulationHistory.Write> undoings(String key) {
        return history.writes.stream().filter(write -> write.undoes() && Objects.equals(write.undoneKey, key));
    }

    private void report(String what, SimulationHistory.Write write) {
        broken.add("A write %s: %s under %.6s".formatted(what, write.step, write.key));
    }

    private static void visit(JsonNode node, Consumer<JsonNode> visitor) {
        visitor.accept(node);
        node.forEach(child -> visit(child, visitor));
    }
}
