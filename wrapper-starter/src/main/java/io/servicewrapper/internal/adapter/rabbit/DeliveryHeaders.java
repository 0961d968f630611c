package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP.BasicProperties;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the adapter notes in a message's headers. They wait in queues across upgrades, so they are a stored format.
 *
 * @param due the epoch millisecond before which no receiver may see the message, or 0
 * @param origin the queue whose receiver the message is for, while it travels through the service's own queues
 * @param crashes how many consumers have ended while they held it
 * @param retried whether a receiver has asked to get it again
 */
record DeliveryHeaders(long due, @Nullable String origin, int crashes, boolean retried) {

    static final DeliveryHeaders NONE = new DeliveryHeaders(0, null, 0, false);
    static final String PREFIX = "wrapper-";

    private static final String VERSION = PREFIX + "version";
    private static final String DUE = PREFIX + "due";
    private static final String ORIGIN = PREFIX + "origin";
    private static final String CRASHES = PREFIX + "crashes";
    private static final String RETRIED = PREFIX + "retried";

    /** A header of the wrong type counts as absent. */
    static DeliveryHeaders of(BasicProperties properties) {
        Map<String, Object> headers = properties.getHeaders();
        if (headers == null || !headers.containsKey(VERSION)) {
            return NONE;
        }
        return new DeliveryHeaders(
                headers.get(DUE) instanceof Number due ? due.longValue() : 0,
                Objects.toString(headers.get(ORIGIN), null),
                headers.get(CRASHES) instanceof Number crashes ? Math.max(0, crashes.shortValue()) : 0,
                headers.get(RETRIED) instanceof Boolean retried && retried);
    }

    DeliveryHeaders dueAt(long epochMillis) {
        return new DeliveryHeaders(epochMillis, origin, crashes, retried);
    }

    DeliveryHeaders from(String queue) {
        return new DeliveryHeaders(due, queue, crashes, retried);
    }

    DeliveryHeaders afterCrash() {
        return new DeliveryHeaders(due, origin, crashes + 1, retried);
    }

    DeliveryHeaders afterRetry() {
        return new DeliveryHeaders(due, origin, crashes, true);
    }

    Map<String, Object> toHeaders() {
        if (equals(NONE)) {
            return Map.of();
        }
        var headers = new HashMap<String, Object>(Map.of(VERSION, 1, DUE, due, CRASHES, crashes, RETRIED, retried));
        if (origin != null) {
            headers.put(ORIGIN, origin);
        }
        return headers;
    }
}
