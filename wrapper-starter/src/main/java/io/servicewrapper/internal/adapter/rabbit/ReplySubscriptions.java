package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AlreadyClosedException;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One session's consumers of reply queues. They go on after consuming has stopped, since a handler may wait for a reply. */
final class ReplySubscriptions {

    private static final Logger log = LoggerFactory.getLogger(ReplySubscriptions.class);

    private static final int PREFETCH = 250;

    private final Connection connection;
    private final RequestedSubscriptions requested;
    private final TopologyDeclarer topology;
    private final Map<String, IsolatedSubscription> subscriptions = new ConcurrentHashMap<>();

    ReplySubscriptions(Connection connection, RequestedSubscriptions requested, TopologyDeclarer topology) {
        this.connection = connection;
        this.requested = requested;
        this.topology = topology;
    }

    void maintain() throws IOException {
        for (RequestedSubscriptions.ReplyQueue reply : requested.replyQueues) {
            if (subscriptions
                    .computeIfAbsent(reply.name(), name -> subscribe(reply))
                    .maintain()) {
                reply.opened().complete(reply.name());
            }
        }
    }

    boolean isRefused() {
        return subscriptions.values().stream().anyMatch(IsolatedSubscription::isRefused);
    }

    Stream<MissingPermission> missingPermissions() {
        return subscriptions.values().stream().flatMap(each -> each.missingPermission().stream());
    }

    /** A queue that is out of reach is left to expire. */
    void deleteQueues() {
        for (RequestedSubscriptions.ReplyQueue reply : requested.replyQueues) {
            IsolatedSubscription subscription = subscriptions.get(reply.name());
            if (subscription == null || !subscription.isRefused()) {
                topology.deleteOrLetExpire(reply.name());
            }
        }
    }

    private IsolatedSubscription subscribe(RequestedSubscriptions.ReplyQueue reply) {
        return new IsolatedSubscription("the reply queue " + reply.name(), connection, (channel, onCancel) -> {
            if (reply.opened().isDone()) {
                // Its node may be down by now. A look-up then throws, where a declaration would be held for a minute.
                topology.inspect(reply.name());
            }
            topology.declareRecordQueue(channel, reply.name());
            channel.basicQos(PREFETCH);
            channel.basicConsume(reply.name(), false, (tag, delivery) -> receive(reply, channel, delivery), onCancel);
        });
    }

    private static void receive(
            RequestedSubscriptions.ReplyQueue reply, Channel channel, com.rabbitmq.client.Delivery delivery) {
        try {
            reply.receiver().accept(AmqpProperties.toMessage(delivery.getProperties(), delivery.getBody()));
        } catch (RuntimeException e) {
            log.warn("A message on {} could not be handled", reply.name(), e);
        }
        try {
            channel.basicAck(delivery.getEnvelope().getDeliveryTag(), false);
        } catch (IOException | AlreadyClosedException e) {
            log.debug("A message on {} could not be acknowledged, and will come again", reply.name());
        }
    }
}
