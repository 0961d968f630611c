package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import io.servicewrapper.internal.port.ExchangeNames;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One session's private queues on fanout exchanges. They end with the session, and their messages need no acknowledging. */
final class FanoutSubscriptions {
    private static final Logger log = LoggerFactory.getLogger(FanoutSubscriptions.class);

    private static final Map<String, Object> UNBOUNDED = Map.of("x-queue-type", "classic");

    /** The broker drops the oldest messages of a listener that has stalled, and so never runs short of memory for it. */
    private static final Map<String, Object> BOUNDED =
            Map.of("x-queue-type", "classic", "x-max-length-bytes", 16 << 20);

    private final RequestedSubscriptions requested;
    private final Channel channel;
    private final Set<RequestedSubscriptions.Listener> listening = ConcurrentHashMap.newKeySet();
    private final Set<RequestedSubscriptions.Listener> missedAMessage = ConcurrentHashMap.newKeySet();

    FanoutSubscriptions(Connection connection, RequestedSubscriptions requested, Consumer<Throwable> onLoss)
            throws IOException {
        this.requested = requested;
        channel = connection.createChannel();
        channel.addShutdownListener(onLoss::accept);
    }

    /** Catches up with the demand, and listens again where the broker has cancelled a consumer. */
    void maintain() throws IOException {
        for (RequestedSubscriptions.Listener listener : requested.listeners) {
            if (listening.add(listener)) {
                String queue = listener.exchange() + "." + UUID.randomUUID();
                channel.queueDeclare(
                        queue,
                        false,
                        true,
                        true,
                        ExchangeNames.TRANSIENT.contains(listener.exchange()) ? BOUNDED : UNBOUNDED);
                channel.queueBind(queue, listener.exchange(), "");
                channel.basicConsume(
                        queue, true, (tag, delivery) -> receive(listener, delivery), tag -> listening.remove(listener));
                listener.onListening().run();
            } else if (missedAMessage.remove(listener)) {
                listener.onListening().run();
            }
        }
    }

    private void receive(RequestedSubscriptions.Listener listener, com.rabbitmq.client.Delivery delivery) {
        try {
            listener.receiver().accept(AmqpProperties.toMessage(delivery.getProperties(), delivery.getBody()));
        } catch (RuntimeException e) {
            log.warn(
                    "A message on {} could not be read: {}",
                    listener.exchange(),
                    e.getClass().getSimpleName());
        } catch (Error e) {
            // The message may have been sound, so the listener catches up as it does after a lost connection.
            missedAMessage.add(listener);
            log.warn(
                    "A message on {} was missed: {}",
                    listener.exchange(),
                    e.getClass().getSimpleName());
        }
    }
}
