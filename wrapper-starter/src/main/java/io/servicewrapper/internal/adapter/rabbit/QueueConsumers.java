package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.DeliverCallback;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * The consumers of one queue, whose prefetch counts add up to its credit. Credit grows by one more consumer, because
 * cancelling one makes a quorum queue flag the messages on their way as redelivered, which looks like a crash.
 */
final class QueueConsumers {

    private static final long QUIET_NANOS = TimeUnit.MILLISECONDS.toNanos(30);
    private static final Duration QUIET_LIMIT = Duration.ofMillis(500);

    private final String queue;
    private final Channel channel;
    private final AckBatcher acker;
    private final DeliverCallback onDelivery;
    private final Map<String, Integer> prefetchByTag = new ConcurrentHashMap<>();
    private volatile long lastArrival = System.nanoTime() - QUIET_NANOS;
    private volatile boolean consuming;

    QueueConsumers(String queue, Channel channel, AckBatcher acker, DeliverCallback onDelivery) {
        this.queue = queue;
        this.channel = channel;
        this.acker = acker;
        this.onDelivery = onDelivery;
    }

    boolean isConsuming() {
        return consuming;
    }

    /** Also declares and consumes the queue again after the broker has cancelled its consumers, once its node is up. */
    void setCredit(int wanted, TopologyDeclarer topology) throws IOException {
        if (credit() > wanted) {
            cancelAll();
        }
        int credit = credit();
        if (credit < wanted && (credit > 0 || topology.declare(queue).isPresent())) {
            add(wanted - credit);
        }
        consuming = !prefetchByTag.isEmpty();
    }

    private int credit() {
        return prefetchByTag.values().stream().mapToInt(Integer::intValue).sum();
    }

    private void add(int prefetch) throws IOException {
        String tag = "wrapper-" + UUID.randomUUID();
        prefetchByTag.put(tag, prefetch);
        channel.basicQos(prefetch);
        channel.basicConsume(
                queue,
                false,
                tag,
                (consumer, delivery) -> {
                    lastArrival = System.nanoTime();
                    acker.arrived(delivery.getEnvelope().getDeliveryTag());
                    onDelivery.handle(consumer, delivery);
                },
                cancelled -> {
                    prefetchByTag.remove(cancelled);
                    consuming = false;
                });
    }

    /** Lets the flow run dry first, so that as few messages as possible are on their way. */
    private void cancelAll() throws IOException {
        acker.pause(true);
        try {
            long pausedAt = System.nanoTime();
            RabbitThreads.awaitAtMost(QUIET_LIMIT, () -> {
                long now = System.nanoTime();
                return now - pausedAt > QUIET_NANOS && now - lastArrival > QUIET_NANOS;
            });
            for (String tag : List.copyOf(prefetchByTag.keySet())) {
                channel.basicCancel(tag);
                prefetchByTag.remove(tag);
            }
        } finally {
            acker.pause(false);
        }
    }
}
