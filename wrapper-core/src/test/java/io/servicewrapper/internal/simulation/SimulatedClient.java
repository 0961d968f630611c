package io.servicewrapper.internal.simulation;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Submits the run, sends its signals, cancels it, and replays its failed records. */
final class SimulatedClient {
    private static final int MOST_REPLAYS = 3;
    private static final JsonNode CANCELLATION =
            Json.object().put("workflow_id", "wf").put("cancel", true);

    private final SimulatedSystem system;
    private final Set<String> recordsSeen = new HashSet<>();
    private int signals;
    private int replays;

    SimulatedClient(SimulatedSystem system) {
        this.system = system;
    }

    /** An earlier run has had the id. It was cancelled, and signals have come for it too late. */
    void useTheIdBefore() {
        send(
                "an earlier run",
                QueueNames.INIT,
                Json.read("{\"workflow_id\":\"wf\",\"steps\":[{\"type\":\"signal\",\"name\":\"go\"}]}"));
        system.scheduler.runFor(system.oneOf(List.of(0, 100)));
        send("its cancellation", QueueNames.SIGNAL, CANCELLATION);
        system.scheduler.runFor(3000);
        signal("go", EndingChecker.STALE_SIGNAL, false, 0);
        signal("stop", EndingChecker.STALE_SIGNAL, true, 0);
        system.scheduler.runFor(100);
    }

    void begin() {
        ObjectNode message = system.shipped.message();
        JsonNode first = message.at("/steps/0");
        if (system.sendsDirectly
                && first.has("operation")
                && !first.path("service").asString().equals("nobody")) {
            JsonNode full = Json.object()
                    .put("workflow_id", "wf")
                    .put("picked_up_at", system.scheduler.millis())
                    .set("cookbook", Json.shallowCopy(message).without("workflow_id"));
            send(
                    "the first message directly",
                    QueueNames.of(first.path("service").asString()),
                    full);
        } else {
            send("the first message", QueueNames.INIT, message);
        }
        for (int again = 0; again < 3 && system.faults.strikes(SimulatedFault.RESUBMISSION, 1); again++) {
            JsonNode copy = system.random.nextBoolean() ? message : withInputReversed(message);
            sometime(() -> send("the first message again", QueueNames.INIT, copy));
        }
        steer();
    }

    void receive(BrokerMessage message) {
        JsonNode record = Json.read(message.body());
        String id = record.path("workflow_id").asString("");
        if (id.startsWith(SimulatedRivals.PREFIX)) {
            String code = record.path("error_code").asString("completed");
            system.history.note(() -> id + " ends: " + code);
            if (code.matches("completed|WORKFLOW_TIMEOUT|POISON_MESSAGE|STEP_TIMEOUT")) {
                system.history.rivalsOpen.remove(id);
            }
            return;
        }
        int place = system.history.note(() -> "record %.6s: %s"
                .formatted(
                        message.id(),
                        Json.shallowCopy(record)
                                .retain("status", "step_id", "error_code", "error", "compensations", "in_doubt")));
        system.history.records.add(
                new SimulationHistory.FinalRecord(place, system.scheduler.millis(), message.id(), record));
        boolean replayable = record.at("/cookbook/_run").isObject() && !HistoryChecker.isRefusal(record);
        if (replayable && recordsSeen.add(message.id()) && system.random.nextBoolean() && replays++ < MOST_REPLAYS) {
            sometime(() -> replay(record, system.faults.strikes(SimulatedFault.MEND, 2)));
        }
    }

    private void replay(JsonNode record, boolean mended) {
        JsonNode sent = mended ? mend(record) : record;
        int place = send(
                "a replay with "
                        + Json.shallowCopy(sent.at("/cookbook/api_input")).without("ballast"),
                QueueNames.INIT,
                sent);
        system.history.replays.add(new SimulationHistory.Replay(place, record, mended));
        if (system.faults.strikes(SimulatedFault.RESUBMISSION, 2) || (mended && system.random.nextBoolean())) {
            sometime(() -> replay(record, false));
        } else {
            steer();
        }
    }

    private JsonNode mend(JsonNode record) {
        JsonNode mended = record.deepCopy();
        ObjectNode input = mended.withObject("/cookbook/api_input");
        String value = "mended-" + system.history.replays.size();
        switch (system.random.nextInt(4)) {
            case 0 -> input.put("note", value);
            case 1 -> input.withArray("items").add(value);
            default -> input.withArray("items").set(system.random.nextInt(3), value);
        }
        return mended;
    }

    private void steer() {
        for (String name : system.cookbook.signals()) {
            for (int left = system.random.nextInt(4); left > 0; left--) {
                int number = ++signals;
                boolean named = system.random.nextBoolean();
                sometime(() -> signal(name, number, named, 0));
                if (named && system.faults.strikes(SimulatedFault.RESUBMISSION, 2)) {
                    sometime(() -> signal(name, number, true, 1));
                }
            }
        }
        if (system.faults.strikes(SimulatedFault.CANCELLATION, 2)) {
            sometime(() -> {
                system.history.cancellations.add(system.scheduler.millis());
                send("a cancellation", QueueNames.SIGNAL, CANCELLATION);
            });
        }
    }

    /** The payload tells the outside which signal it is. A copy with its {@code signal_id} may hold something else. */
    private void signal(String name, int number, boolean named, int variant) {
        ObjectNode signal = Json.object().put("workflow_id", "wf").put("name", name);
        signal.putObject("payload").put("number", number).put("variant", variant);
        if (named) {
            signal.put("signal_id", number).put("sent_at", system.scheduler.millis());
        }
        send(signal.toString(), QueueNames.SIGNAL, signal);
    }

    private void sometime(Runnable action) {
        system.scheduler.after(system.random.nextInt(system.oneOf(List.of(1, 50, 500, 3000, 12_000, 200_000))), action);
    }

    private int send(String what, String queue, JsonNode body) {
        int place = system.history.note(() -> "the client sends " + what);
        system.broker.send(queue, new BrokerMessage(Json.bytes(body), "sent-" + place, "wf", null), 0);
        return place;
    }

    private static JsonNode withInputReversed(ObjectNode message) {
        List<Map.Entry<String, JsonNode>> fields =
                new ArrayList<>(message.path("api_input").properties());
        Collections.reverse(fields);
        ObjectNode copy = Json.shallowCopy(message);
        ObjectNode input = copy.putObject("api_input");
        fields.forEach(field -> input.set(field.getKey(), field.getValue()));
        return copy;
    }
}
