package io.servicewrapper.internal.simulation;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** Holds the history of a run against the promises of {@code docs/guarantees.md}. It uses no code of the engine. */
final class HistoryChecker {
    private static final Set<SimulatedFault> MAKE_COPIES = EnumSet.of(
            SimulatedFault.DUPLICATE,
            SimulatedFault.RESUBMISSION,
            SimulatedFault.CRASH,
            SimulatedFault.ORDERLY_STOP,
            SimulatedFault.CONNECTION_CUT,
            SimulatedFault.LOST_CONFIRM,
            SimulatedFault.MEND);

    private final SimulationHistory history;
    private final JsonNode cookbook;
    private final JsonNode sent;
    private final Set<SimulatedFault> struck;
    private final List<String> broken = new ArrayList<>();
    private final List<SimulationHistory.FinalRecord> records;

    /** @param cookbook with the steps of shipped cookbooks in the place of the tasks that call them, which {@code sent} has */
    HistoryChecker(SimulationHistory history, JsonNode cookbook, JsonNode sent, Set<SimulatedFault> struck) {
        this.sent = sent;
        this.history = history;
        this.cookbook = cookbook;
        this.struck = struck;
        this.records = history.records.stream()
                .filter(record -> !isRefusal(record.body()))
                .toList();
    }

    static boolean isRefusal(JsonNode record) {
        return record.path("error_code").asString("").equals("INVALID_COOKBOOK");
    }

    List<String> check() {
        boolean singleCopy = Collections.disjoint(struck, MAKE_COPIES) && !history.redelivered;
        WriteChecker writes = new WriteChecker(history, cookbook, broken);
        writes.checkCalls(singleCopy, !history.redelivered && !history.stoodStill);
        new KeyChecker(history, broken).check();
        if (records.isEmpty()) {
            broken.add("The run never ended");
            return broken;
        }
        boolean showsWrite =
                Stream.of("mutates", "compensate", "exclusive").anyMatch(key -> sent.findValue(key) != null);
        checkEveryReplayEnds(showsWrite || singleCopy);
        checkNoRecordBlamesTheEngine();
        records.forEach(record -> checkEachItemIsListedOnce(record.body()));
        checkRecordsAreWhole();
        new EndingChecker(history, cookbook, struck, broken).check(singleCopy);
        new DispatcherChecker(history, cookbook, broken).check(singleCopy);
        // A write that succeeds late reopens the run, and a replay of the record before that gets the new one again.
        boolean late = history.writes.stream()
                .anyMatch(write -> write.answer == SimulationHistory.Answer.SUCCESS && !write.inTime);
        boolean storeFailed =
                struck.contains(SimulatedFault.STORE_OUTAGE) || struck.contains(SimulatedFault.LOST_REPLY);
        if (singleCopy
                && !late
                && !storeFailed
                && !history.stoodStill
                && records.stream()
                                .map(SimulationHistory.FinalRecord::id)
                                .distinct()
                                .count()
                        < records.size()) {
            broken.add("A record came twice, though no message did");
        }
        if (showsWrite || singleCopy) {
            checkCopiesEndAlike();
            writes.checkAgainst(last());
        }
        return broken;
    }

    private JsonNode last() {
        return records.stream()
                .map(SimulationHistory.FinalRecord::body)
                .max(Comparator.comparingInt(HistoryChecker::generation))
                .orElseThrow();
    }

    /** A completed record comes after all failed ones. */
    private static int generation(JsonNode record) {
        return record.has("error")
                ? record.at("/cookbook/_run/origin/generation").asInt(0)
                : Integer.MAX_VALUE;
    }

    /** A record that was published without an entry may be replayed while another copy of its run is still at work. */
    private void checkEveryReplayEnds(boolean inNextGeneration) {
        for (SimulationHistory.Replay replay : history.replays) {
            boolean refused = replay.mended() && records.size() < history.records.size();
            boolean ended = generation(last()) > generation(replay.record())
                    || (!inNextGeneration && records.get(records.size() - 1).place() > replay.place());
            if (!refused && !ended) {
                broken.add("A replay never ended");
            }
        }
        if (records.size() < history.records.size() && !struck.contains(SimulatedFault.MEND)) {
            broken.add("A record that nobody had mended was refused");
        }
    }

    private void checkNoRecordBlamesTheEngine() {
        for (SimulationHistory.FinalRecord record : records) {
            String code = record.body().path("error_code").asString("");
            if (code.matches(
                    "MALFORMED_MESSAGE|STATE_EXPIRED|STORAGE_UNAVAILABLE|HANDLER_ERROR|UNRESOLVED_REFERENCE")) {
                broken.add("The run failed with " + code);
            }
        }
    }

    private void checkEachItemIsListedOnce(JsonNode record) {
        JsonNode iterations = record.at("/steps/" + GeneratedCookbook.LONG_LOOP + "/output/iterations");
        if (cookbook.path("api_input").has(GeneratedCookbook.LONG_LOOP) && iterations.isArray()) {
            List<JsonNode> items =
                    iterations.valueStream().map(each -> each.path("item")).toList();
            if (!items.equals(cookbook.path("api_input")
                    .path(GeneratedCookbook.LONG_LOOP)
                    .valueStream()
                    .toList())) {
                broken.add("A loop lost an item, or listed one twice");
            }
        }
    }

    private void checkRecordsAreWhole() {
        for (SimulationHistory.FinalRecord record : records) {
            JsonNode steps = record.body().at("/cookbook/steps");
            boolean completed = !record.body().has("error");
            if (steps.size() != cookbook.path("steps").size()
                    || (completed && !steps.valueStream().allMatch(step -> step.has("_execution")))) {
                broken.add("A record lacks a step or its outcome");
            }
        }
    }

    private void checkCopiesEndAlike() {
        Map<Integer, JsonNode> ends = new HashMap<>();
        for (SimulationHistory.FinalRecord record : records) {
            JsonNode body = record.body();
            ObjectNode end = JsonNodeFactory.instance.objectNode().put("message_id", record.id());
            Stream.of("status", "api_output", "steps", "step_id", "error_code", "compensations", "in_doubt")
                    .forEach(field -> end.set(field, body.path(field)));
            if (!ends.computeIfAbsent(generation(body), first -> end).equals(end)) {
                broken.add("Two copies ended differently");
            }
            boolean isFinal = body.has("compensations")
                    || body.path("error_code").asString("").equals("CANCELLED");
            boolean replayed =
                    history.replays.stream().anyMatch(replay -> generation(replay.record()) >= generation(body));
            if (isFinal && !replayed && !last().path("error").equals(body.path("error"))) {
                broken.add("A cancelled or compensated end was not final");
            }
        }
    }
}
