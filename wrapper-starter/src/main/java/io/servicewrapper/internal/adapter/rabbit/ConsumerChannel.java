package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.Channel;
import io.servicewrapper.internal.port.QueueNames;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** All that one session consumes, on one channel. Only the supervisor's thread changes it. */
final class ConsumerChannel {

    private static final Logger log = LoggerFactory.getLogger(ConsumerChannel.class);

    private static final int REPLY_PREFETCH = 250;
    private static final int LARGEST_AMQP_PREFETCH = 65_535;

    private final RabbitOptions options;
    private final RequestedSubscriptions requested;
    private final QueueSubscription.Context context;
    private final AtomicLong bytesHeld = new AtomicLong();

    /** Counted apart, so that records which wait for a database leave steps their room. */
    private final AtomicLong recordBytesHeld = new AtomicLong();

    private final Map<String, QueueSubscription> subscriptions = new ConcurrentHashMap<>();
    private final Map<String, QueueConsumers> replies = new HashMap<>();

    ConsumerChannel(RabbitOptions options, RequestedSubscriptions requested, QueueSubscription.Context context) {
        this.options = options;
        this.requested = requested;
        this.context = context;
    }

    /** Catches up with the demand, and governs each subscription. */
    void maintain(TopologyDeclarer topology) throws IOException {
        for (String queue : requested.receivers.keySet()) {
            subscribe(queue, Math.min(options.prefetch(), LARGEST_AMQP_PREFETCH));
            if (queue.equals(options.ownQueue())) {
                // Take quarantined messages one at a time, so that a crash is counted only against the message that
                // caused it.
                subscribe(options.quarantine(), 1);
            }
        }
        for (QueueSubscription subscription : subscriptions.values()) {
            subscription.govern(topology);
        }
        // Replies go on after consuming has stopped, because a handler that is finishing may be waiting for one.
        for (RequestedSubscriptions.ReplyQueue reply : requested.replyQueues) {
            replies.computeIfAbsent(reply.name(), name -> consumersOf(reply)).setCredit(REPLY_PREFETCH, topology);
            reply.opened().complete(reply.name());
        }
    }

    /** The queues that were asked for and are not being consumed. */
    List<String> missing() {
        return requested.receivers.keySet().stream()
                .filter(queue -> {
                    QueueSubscription subscription = subscriptions.get(queue);
                    return subscription == null || !subscription.isConsuming();
                })
                .sorted()
                .toList();
    }

    void handBackUnfinished() {
        subscriptions.values().forEach(QueueSubscription::handBackUnfinished);
    }

    void abandon(Consumer<byte[]> onUnsettled) {
        subscriptions.values().forEach(subscription -> subscription.abandon(onUnsettled));
    }

    private void subscribe(String queue, int maxWindow) {
        long budget = options.byteBudget();
        subscriptions.computeIfAbsent(
                queue,
                name -> new QueueSubscription(
                        name,
                        context,
                        new PrefetchWindow(maxWindow, budget),
                        new BodyMemoryLimiter(budget, QueueNames.holdsRecords(name) ? recordBytesHeld : bytesHeld)));
    }

    private QueueConsumers consumersOf(RequestedSubscriptions.ReplyQueue reply) {
        Channel channel = context.channel();
        return new QueueConsumers(reply.name(), channel, context.acker(), (tag, delivery) -> {
            try {
                reply.receiver().accept(AmqpProperties.toMessage(delivery.getProperties(), delivery.getBody()));
            } catch (RuntimeException e) {
                log.warn("A message on {} could not be handled", reply.name(), e);
            }
            context.acker().acknowledge(delivery.getEnvelope().getDeliveryTag());
        });
    }
}
