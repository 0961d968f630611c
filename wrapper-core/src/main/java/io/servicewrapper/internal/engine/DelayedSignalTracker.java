package io.servicewrapper.internal.engine;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import tools.jackson.databind.JsonNode;

/**
 * The runs for which a signal waits in the broker, since the store was down when it came. Their timeouts wait a little
 * longer, on whichever instance they fall. The news goes over the exchange for cancellations, in a form that a service of
 * 0.1.0 takes for a cancellation from long ago.
 */
final class DelayedSignalTracker {
    /** Several times the pause after which a signal is tried again. */
    static final long GRACE_MILLIS = 5000;

    private static final String DELAYED = "signal_delayed";
    private static final int MAX_RUNS = 100_000;

    private final EnginePorts ports;
    private final Cache<String, Long> heardAt =
            Caffeine.newBuilder().maximumSize(MAX_RUNS).executor(Runnable::run).build();

    DelayedSignalTracker(EnginePorts ports) {
        this.ports = ports;
    }

    /** A lost one is made up for, since the signal is tried again every second. */
    void announce(String workflowId) {
        JsonNode body = Json.object()
                .put("version", 1)
                .put("run", StableHash.of(workflowId))
                .put("at", 0)
                .put(DELAYED, true);
        hear(body);
        var unused =
                ports.broker().broadcast(ExchangeNames.CANCEL, new BrokerMessage(Json.bytes(body), null, null, null));
    }

    /** Takes note if the message is such news, and tells whether it is. */
    boolean hear(JsonNode body) {
        if (body.has(DELAYED)) {
            heardAt.put(body.path("run").asString(""), ports.clock().millis());
        }
        return body.has(DELAYED);
    }

    boolean mayCome(String workflowId) {
        Long at = heardAt.getIfPresent(StableHash.of(workflowId));
        return at != null && ports.clock().millis() - at < GRACE_MILLIS;
    }
}
