package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.Connection;
import io.servicewrapper.internal.port.ExchangeNames;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One session's private queues on fanout exchanges. Most end with the session, and their messages need no acknowledging. */
final class FanoutSubscriptions {
    private static final Logger log = LoggerFactory.getLogger(FanoutSubscriptions.class);

    private static final Map<String, Object> UNBOUNDED = Map.of("x-queue-type", "classic");

    /** The broker drops the oldest messages of a listener that has stalled, and so never runs short of memory for it. */
    private static final Map<String, Object> BOUNDED =
            Map.of("x-queue-type", "classic", "x-max-length-bytes", 16 << 20);

    private final RequestedSubscriptions requested;
    private final Connection connection;
    private final TopologyDeclarer topology;
    private final Map<RequestedSubscriptions.Listener, IsolatedSubscription> subscriptions = new ConcurrentHashMap<>();
    private final Set<RequestedSubscriptions.Listener> missedAMessage = ConcurrentHashMap.newKeySet();

    FanoutSubscriptions(Connection connection, RequestedSubscriptions requested, TopologyDeclarer topology) {
        this.topology = topology;
        this.connection = connection;
        this.requested = requested;
    }

    /** Catches up with the demand, and listens again where the broker has cancelled or refused a consumer. */
    void maintain() throws IOException {
        for (RequestedSubscriptions.Listener listener : requested.listeners) {
            if (subscriptions.computeIfAbsent(listener, this::subscribe).maintain()
                    || missedAMessage.remove(listener)) {
                listener.onListening().run();
            }
        }
    }

    /** The exchanges for which the broker refuses a listener. */
    List<String> refused() {
        return subscriptions.entrySet().stream()
                .filter(each -> each.getValue().isRefused())
                .map(each -> each.getKey().exchange())
                .distinct()
                .sorted()
                .toList();
    }

    Stream<MissingPermission> missingPermissions() {
        return subscriptions.values().stream().flatMap(each -> each.missingPermission().stream());
    }

    void deleteQueues() {
        requested.listeners.stream()
                .filter(this::outlivesItsNode)
                .forEach(listener -> topology.deleteOrLetExpire(listener.exchange() + "." + listener.id()));
    }

    /**
     * RabbitMQ 4.2 refuses each broadcast while a bound queue's node is down. A refused record is sent until it is taken,
     * so a listener for records must not be the cause.
     */
    private boolean outlivesItsNode(RequestedSubscriptions.Listener listener) {
        return listener.exchange().equals(ExchangeNames.RESULTS) && topology.replicatesRecordQueues();
    }

    private IsolatedSubscription subscribe(RequestedSubscriptions.Listener listener) {
        String exchange = listener.exchange();
        // One name for all attempts, so that those which fail halfway leave no more than one queue behind.
        String queue = exchange + "." + (outlivesItsNode(listener) ? listener.id() : UUID.randomUUID());
        return new IsolatedSubscription("a listener's queue for " + exchange, connection, (channel, onCancel) -> {
            TopologyDeclarer.declareExchange(channel, exchange);
            if (outlivesItsNode(listener)) {
                topology.declareRecordQueue(channel, queue);
            } else {
                channel.queueDeclare(
                        queue, false, true, true, ExchangeNames.TRANSIENT.contains(exchange) ? BOUNDED : UNBOUNDED);
            }
            channel.basicConsume(queue, true, (tag, delivery) -> receive(listener, delivery), onCancel);
            channel.queueBind(queue, exchange, "");
        });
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
