package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.Channel;
import io.servicewrapper.internal.port.Delivery;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One queue as one session consumes it. Deliveries arrive on the connection's reader, which must never block. */
final class QueueSubscription {

    private static final Logger log = LoggerFactory.getLogger(QueueSubscription.class);

    /** What the subscriptions of a session share. */
    record Context(Channel channel, AckBatcher acker, DelayAndPoisonRouter router, BooleanSupplier active) {}

    private final String queue;
    private final Context context;
    private final PrefetchWindow window;
    private final BodyMemoryLimiter memoryLimiter;
    private final QueueConsumers consumers;
    private final Queue<RabbitDelivery> held = new ConcurrentLinkedQueue<>();

    QueueSubscription(String queue, Context context, PrefetchWindow window, BodyMemoryLimiter memoryLimiter) {
        this.queue = queue;
        this.context = context;
        this.window = window;
        this.memoryLimiter = memoryLimiter;
        consumers = new QueueConsumers(queue, context.channel(), context.acker(), (tag, delivery) -> receive(delivery));
    }

    boolean isConsuming() {
        return consumers.isConsuming();
    }

    boolean isActive() {
        return context.active().getAsBoolean();
    }

    /** Fits the credit to the window, and gives back what has waited too long: everything, once consuming stops. */
    void govern(TopologyDeclarer topology) throws IOException {
        held.removeIf(RabbitDelivery::isSettled);
        Duration longestWait = held.stream()
                .filter(RabbitDelivery::isWaiting)
                .findFirst()
                .map(RabbitDelivery::age)
                .orElse(Duration.ZERO);
        boolean stopping = !isActive();
        consumers.setCredit(stopping ? 0 : window.resize(longestWait), topology);
        if (stopping || longestWait.compareTo(PrefetchWindow.STALE) > 0) {
            List.copyOf(held).forEach(RabbitDelivery::handBack);
        }
        memoryLimiter.requeueDropped(stopping, tag -> {
            window.left();
            context.acker().requeue(tag);
        });
    }

    void handBackUnfinished() {
        held.forEach(RabbitDelivery::handBackUnfinished);
    }

    void abandon(Consumer<byte[]> onUnsettled) {
        held.forEach(delivery -> delivery.abandon(onUnsettled));
        held.clear();
    }

    void begun() {
        window.begun();
    }

    void settle(long tag, int bytes, boolean done) {
        window.left();
        memoryLimiter.release(bytes);
        if (done) {
            context.acker().acknowledge(tag);
        } else {
            context.acker().requeue(tag);
        }
    }

    private void receive(com.rabbitmq.client.Delivery raw) {
        long tag = raw.getEnvelope().getDeliveryTag();
        byte[] body = raw.getBody();
        boolean suspect = raw.getEnvelope().isRedeliver() && !memoryLimiter.explainsRedelivery(body);
        window.arrived(body.length);
        var arrival = new ReceivedMessage(queue, raw.getProperties(), body);
        if (arrival.nearsDeliveryLimit()) {
            // One more requeue might lose it. The router only copies it, which takes no more memory.
            memoryLimiter.hold(body.length);
        } else if (!memoryLimiter.admit(tag, body, suspect)) {
            return;
        }
        var delivery = new RabbitDelivery(this, context.router(), tag, arrival, suspect);
        delivery.route().ifPresent(receiver -> offer(delivery, receiver));
    }

    private void offer(RabbitDelivery delivery, Consumer<Delivery> receiver) {
        held.add(delivery);
        try {
            if (isActive()) {
                receiver.accept(delivery);
            }
        } catch (RuntimeException e) {
            log.warn("The receiver of {} did not take a message, which will come again", queue, e);
            delivery.retryLater();
        }
    }
}
