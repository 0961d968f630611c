package io.servicewrapper.internal.simulation;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The part of {@link HistoryChecker} that judges a run which goes out for delivery. */
final class DispatcherChecker {
    private final SimulationHistory history;
    private final JsonNode cookbook;
    private final List<String> broken;

    DispatcherChecker(SimulationHistory history, JsonNode cookbook, List<String> broken) {
        this.history = history;
        this.cookbook = cookbook;
        this.broken = broken;
    }

    void check(boolean singleCopy) {
        Map<String, JsonNode> asked = new HashMap<>();
        for (SimulationHistory.FinalRecord request : history.requests) {
            JsonNode earlier = asked.putIfAbsent(request.id(), request.body().path("steps"));
            if (earlier != null && !earlier.equals(request.body().path("steps"))) {
                broken.add("Two copies asked for different deliveries");
            }
        }
        if (singleCopy && !history.requests.isEmpty()) {
            checkNothingHappensMeanwhile();
        }
        Set<JsonNode> results = new HashSet<>();
        for (SimulationHistory.FinalRecord record : history.records) {
            if (!record.body().has("error") && cookbook.has("delivery")) {
                JsonNode result = record.body().at("/delivery/_result");
                results.add(result);
                boolean answered = history.answers.stream()
                        .anyMatch(answer ->
                                answer.place() == result.path("number").asInt(0));
                boolean warned = record.body().findValuesAsString("path").contains("delivery.on_result");
                if (history.hasDispatcher ? !answered : !warned) {
                    broken.add("A run completed with neither its dispatcher's result nor a warning");
                }
            }
        }
        if (results.size() > 1) {
            broken.add("Two copies took different results of the delivery");
        }
    }

    private void checkNothingHappensMeanwhile() {
        int out = history.requests.get(0).place();
        int back = history.answers.get(0).place();
        boolean acted = Stream.concat(
                        history.writes.stream().map(write -> write.begun),
                        history.records.stream().map(SimulationHistory.FinalRecord::place))
                .anyMatch(place -> place > out && place < back);
        if (acted) {
            broken.add("A run went on or ended while its dispatcher had it");
        }
    }
}
