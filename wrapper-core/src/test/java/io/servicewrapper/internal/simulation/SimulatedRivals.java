package io.servicewrapper.internal.simulation;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Other runs that want the keys of the simulated one. Each holds one for two writes. */
final class SimulatedRivals {
    static final String PREFIX = "rival-";

    private SimulatedRivals() {}

    static void start(SimulatedSystem system) {
        List<String> keys = system.cookbook.document().findValues("exclusive").stream()
                .map(exclusive -> exclusive.path("key").asString())
                .toList();
        for (int left = keys.isEmpty() ? 0 : system.random.nextInt(4); left > 0; left--) {
            String id = PREFIX + left;
            String key = system.oneOf(keys);
            ObjectNode message = Json.object().put("workflow_id", id);
            ObjectNode group = message.putArray("steps").addObject().put("type", "steps");
            group.putObject("exclusive").put("key", key).put("limit", GeneratedComposition.KEY_LIMITS.get(key));
            ArrayNode steps = group.putArray("steps");
            for (int i = 0; i < 2; i++) {
                steps.addObject()
                        .put("service", system.oneOf(List.of("alpha", "beta")))
                        .put("operation", "write")
                        .putObject("input")
                        .putObject("holding")
                        .put(key, id);
            }
            system.history.rivalsOpen.add(id);
            system.scheduler.after(system.random.nextInt(system.oneOf(List.of(1, 50, 500, 3000))), () -> {
                system.history.note(() -> id + " is sent for the key " + key);
                system.broker.send(QueueNames.INIT, new BrokerMessage(Json.bytes(message), id, id, null), 0);
            });
        }
    }
}
