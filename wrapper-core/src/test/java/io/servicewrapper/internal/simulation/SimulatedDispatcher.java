package io.servicewrapper.internal.simulation;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Answers each request for delivery, each time with another result, and at times late, twice or wrongly. */
final class SimulatedDispatcher {
    private static final int MOST_MISTAKES = 2;

    private final SimulatedSystem system;
    private final boolean keepsProgress;
    private int mistakes;

    SimulatedDispatcher(SimulatedSystem system) {
        this.system = system;
        this.keepsProgress = system.random.nextBoolean();
    }

    void receive(BrokerMessage message) {
        JsonNode request = Json.read(message.body());
        int place = system.history.note(() -> "request %.6s".formatted(message.id()));
        system.history.requests.add(
                new SimulationHistory.FinalRecord(place, system.scheduler.millis(), message.id(), request));
        for (int left = system.oneOf(List.of(1, 1, 1, 2)); left > 0; left--) {
            system.scheduler.after(
                    system.random.nextInt(system.oneOf(List.of(1, 500, 12_000, 400_000))),
                    () -> answer(request, message.id()));
        }
    }

    private void answer(JsonNode request, String requestId) {
        ObjectNode answer = Json.shallowCopy(request.deepCopy()).retain("workflow_id", "current_step", "cookbook");
        if (!keepsProgress) {
            answer.withObject("/cookbook").remove(List.of("_run", "_run_ledger"));
        }
        boolean wrong = system.random.nextInt(8) == 0 && mistakes++ < MOST_MISTAKES;
        int place = system.history.note(() -> "the dispatcher answers %.6s, wrongly: %s".formatted(requestId, wrong));
        system.history.answers.add(new SimulationHistory.DispatcherAnswer(place, system.scheduler.millis()));
        if (!wrong || system.random.nextBoolean()) {
            answer.putObject("delivery_result")
                    .put("status", wrong ? "lost" : system.oneOf(List.of("completed", "failed", "skipped")))
                    .put("number", place);
        }
        system.broker.send(QueueNames.INIT, new BrokerMessage(Json.bytes(answer), "answer-" + place, "wf", null), 0);
    }
}
