package io.servicewrapper.internal.adapter.rabbit;

import io.servicewrapper.internal.port.QueueNames;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** The work queues that one session consumes, on one channel. Only the supervisor's thread changes it. */
final class ConsumerChannel {

    private static final int LARGEST_AMQP_PREFETCH = 65_535;

    private final RabbitOptions options;
    private final RequestedSubscriptions requested;
    private final QueueSubscription.Context context;
    private final AtomicLong bytesHeld = new AtomicLong();

    /** Counted apart, so that records which wait for a database leave steps their room. */
    private final AtomicLong recordBytesHeld = new AtomicLong();

    private final Map<String, QueueSubscription> subscriptions = new ConcurrentHashMap<>();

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
}
