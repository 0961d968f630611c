package io.servicewrapper.internal.adapter.rabbit;

import io.servicewrapper.internal.port.QueueNames;
import java.time.Duration;

/**
 * How one instance uses RabbitMQ.
 *
 * @param command whether this is a short-lived command, which has no queues of its own
 * @param quorum whether new queues are quorum queues rather than classic ones
 * @param prefetch the largest window of one subscription
 * @param confirmTimeout how long a message waits for a connection
 * @param byteBudget how many bytes of deliveries may be held at once
 */
public record RabbitOptions(
        String service, boolean command, boolean quorum, int prefetch, Duration confirmTimeout, long byteBudget) {

    /** A message takes several times its size once it is parsed, worked on and written again. */
    public static long defaultByteBudget() {
        return Runtime.getRuntime().maxMemory() / 16;
    }

    String ownQueue() {
        return QueueNames.of(service);
    }

    String quarantine() {
        return ownQueue() + ".quarantine";
    }
}
