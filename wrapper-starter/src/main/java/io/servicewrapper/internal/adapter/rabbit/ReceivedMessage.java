package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP.BasicProperties;
import java.util.Map;

/** A message as it came from a queue. */
@SuppressWarnings("ArrayRecordComponent") // Bodies are large, and nobody changes them.
record ReceivedMessage(String queue, BasicProperties properties, byte[] body) {

    /** Well below RabbitMQ 4's default limit of 20, since a delivery that never reaches this code counts too. */
    private static final int MOST_RETURNS = 5;

    /** Whether a quorum queue has delivered it so often that it may soon drop it. A copy starts a new count. */
    boolean nearsDeliveryLimit() {
        Map<String, Object> headers = properties.getHeaders();
        return headers != null
                && headers.get("x-delivery-count") instanceof Number returns
                && returns.longValue() >= MOST_RETURNS;
    }
}
