package io.servicewrapper.internal.simulation;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The part of {@link HistoryChecker} that judges when a run ends, and by whose signals and cancellations. */
final class EndingChecker {
    /** The number of the signals that were sent for an earlier run of the id. */
    static final int STALE_SIGNAL = -1;

    static final long DOWN_MILLIS = Duration.ofMinutes(30).toMillis();

    /** Enough for every fault that can hold a run up, and well short of the outage of a service. */
    private static final long SLACK_MILLIS = Duration.ofMinutes(10).toMillis();

    /** Short of the longest wait for a signal. */
    private static final long DOOMED_MILLIS = Duration.ofMinutes(40).toMillis();

    private final SimulationHistory history;
    private final JsonNode cookbook;
    private final Set<SimulatedFault> struck;
    private final List<String> broken;
    private final SimulationHistory.FinalRecord firstRecord;

    EndingChecker(SimulationHistory history, JsonNode cookbook, Set<SimulatedFault> struck, List<String> broken) {
        this.history = history;
        this.cookbook = cookbook;
        this.struck = struck;
        this.broken = broken;
        this.firstRecord = history.records.get(0);
    }

    void check(boolean singleCopy) {
        if (history.writes.stream()
                .anyMatch(write -> write.input.at("/signal/number").asInt(0) == STALE_SIGNAL)) {
            broken.add("The run took a signal that was sent to an earlier run");
        }
        checkEachCancellationEndsOneRun();
        if (history.serviceDownAt != 0) {
            checkUndoneWhileItsServiceIsDown();
        } else if (singleCopy) {
            checkDoomedRunDoesNotWait();
        }
    }

    private void checkEachCancellationEndsOneRun() {
        List<JsonNode> cancelled = history.records.stream()
                .map(SimulationHistory.FinalRecord::body)
                .filter(record -> record.path("error_code").asString("").equals("CANCELLED"))
                // A replay whose compensation fails again repeats the cause of the record before it.
                .filter(record -> !record.has("compensation_errors"))
                .toList();
        long ends = cancelled.stream()
                .map(record -> record.at("/cookbook/_run/origin/cleared").asLong(0))
                .distinct()
                .count();
        // While the store is down, an instance that has not heard of a cancellation cannot tell its copy.
        boolean storeFailed =
                struck.contains(SimulatedFault.STORE_OUTAGE) || struck.contains(SimulatedFault.LOST_REPLY);
        boolean instanceEnded = struck.contains(SimulatedFault.CRASH) || struck.contains(SimulatedFault.ORDERLY_STOP);
        if (ends > history.cancellations.size()
                && (history.cancellations.isEmpty() || !(storeFailed || instanceEnded))) {
            broken.add("A cancellation ended more than one run");
        }
    }

    private void checkUndoneWhileItsServiceIsDown() {
        boolean waits = Stream.of("duration", "timeout", "interval").anyMatch(key -> cookbook.findValue(key) != null);
        long timeout = waits ? 0 : cookbook.path("timeout_ms").asLong();
        Optional<SimulationHistory.Write> owing = history.writes.stream()
                .filter(write -> write.answer == SimulationHistory.Answer.SUCCESS
                        && write.inTime
                        && write.at < history.serviceDownAt + DOWN_MILLIS)
                .filter(write -> cookbook.findValuesAsString("undo").contains(write.step))
                .filter(write -> !GeneratedConditions.skipped(cookbook).contains("undo-" + write.step))
                .findFirst();
        boolean undoneByAlpha = cookbook.findValues("compensate").stream()
                .allMatch(undo -> undo.path("service").asString().equals("alpha"));
        if (owing.isEmpty()
                || !undoneByAlpha
                || struck.contains(SimulatedFault.UNHEARD_SERVICE)
                || history.unannouncedCalls
                || history.betaDiedBetweenSteps) {
            return;
        }
        long over = history.cancellations.stream()
                .findFirst()
                .orElse(timeout == 0 ? Long.MAX_VALUE / 2 : owing.get().at + timeout);
        long back = history.answers.isEmpty() ? 0 : history.answers.get(0).at() + timeout;
        long limit = Math.max(Math.max(over, back), history.serviceDownAt) + SLACK_MILLIS;
        if (limit < history.serviceDownAt + DOWN_MILLIS && firstRecord.at() > limit) {
            broken.add("A run that owed compensation waited for a service that was down");
        }
    }

    private void checkDoomedRunDoesNotWait() {
        for (SimulationHistory.Refusal refusal : history.refusals) {
            if (isUncaught(cookbook, refusal.step()) && firstRecord.at() > refusal.at() + DOOMED_MILLIS) {
                broken.add("A run that was bound to fail went on waiting");
            }
        }
    }

    private static boolean isUncaught(JsonNode node, String step) {
        return !node.has("on_error")
                && (node.path("step_id").asString("").equals(step)
                        || node.valueStream().anyMatch(child -> isUncaught(child, step)));
    }
}
