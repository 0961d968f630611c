package io.servicewrapper.internal.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** All that the broker and the store of a simulation hold at one moment. */
record ReleasedSnapshot(long now, List<Queued> messages, Map<String, String> objects) {

    record Queued(String queue, long due, String id, String body) {}

    static ReleasedSnapshot of(EngineFixture simulation) {
        Map<String, String> objects = new TreeMap<>();
        for (String path : simulation.store.paths()) {
            String[] parts = path.split("/", 2);
            try (InputStream in = simulation.store.open(parts[0], parts[1]).orElseThrow()) {
                objects.put(path, new String(in.readAllBytes(), UTF_8));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        List<Queued> messages = simulation.network.held().stream()
                .map(sent -> new Queued(
                        sent.queue(),
                        sent.due(),
                        sent.message().id(),
                        new String(sent.message().body(), UTF_8)))
                .toList();
        return new ReleasedSnapshot(simulation.network.now, messages, objects);
    }

    /**
     * Has new services take over: they replay the failed records, get the signal "go", and find the gate open. Gives
     * how the run ended, and each call that was made on the way.
     */
    JsonNode finish() {
        EngineFixture simulation = new EngineFixture(this::restore);
        simulation.gateOpen = true;
        for (Queued queued : messages) {
            String queue = queued.queue().equals(QueueNames.FAILED) ? QueueNames.INIT : queued.queue();
            BrokerMessage message = new BrokerMessage(queued.body().getBytes(UTF_8), queued.id(), null, null);
            simulation.network.put(new SimulatedNetwork.SentMessage(queue, message, queued.due(), 0, false));
        }
        simulation.signal("go", "{'by':'kim'}");

        ObjectNode ending = Json.object();
        for (JsonNode record : simulation.records(Duration.ofDays(60))) {
            ending.withArray("records")
                    .add(Json.shallowCopy(record).retain("status", "api_output", "error_code", "compensations"));
        }
        simulation.succeeded.forEach(call -> ending.withObject("calls")
                .putArray(call.call().idempotencyKey())
                .add(call.operation())
                .add(call.input()));
        return Json.read(Json.bytes(ending));
    }

    private void restore(EngineFixture simulation) {
        simulation.network.now = now;
        objects.forEach((path, text) -> {
            String[] parts = path.split("/", 2);
            byte[] bytes = text.getBytes(UTF_8);
            simulation.store.put(parts[0], parts[1], new ByteArrayInputStream(bytes), bytes.length, "application/json");
        });
    }
}
