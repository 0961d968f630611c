package io.servicewrapper.internal.dev;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerException;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.BrokerStatus;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.UnroutableException;
import io.servicewrapper.internal.support.DaemonThreads;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The broker port in memory, for one service. */
public final class EmbeddedBroker implements Broker {

    private static final Logger log = LoggerFactory.getLogger(EmbeddedBroker.class);

    private static final String NOTE = "The embedded broker is in use. It keeps nothing across restarts, and reaches"
            + " no other process. Set RABBITMQ_URL to use RabbitMQ.";
    private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

    private final ScheduledExecutorService dispatcher = new ScheduledThreadPoolExecutor(
            1, DaemonThreads.named("wrapper-embedded-broker"), new ThreadPoolExecutor.DiscardPolicy());
    private final Map<String, EmbeddedQueue> queues = new ConcurrentHashMap<>();
    private final Map<String, List<Consumer<BrokerMessage>>> listeners = new ConcurrentHashMap<>();
    private final String ownQueue;
    private final int prefetch;
    private final ClockScheduler timers;
    private volatile boolean stopped;

    public EmbeddedBroker(String service, int prefetch, Clock clock) {
        this.prefetch = prefetch;
        ownQueue = QueueNames.of(service);
        timers = new ClockScheduler(clock, dispatcher);
        QueueNames.SHARED.forEach(this::declare);
        declare(ownQueue);
        log.info(NOTE);
    }

    @Override
    public CompletableFuture<Void> publish(String queue, BrokerMessage message) {
        EmbeddedQueue target = queues.get(queue);
        return target == null
                ? CompletableFuture.failedFuture(new UnroutableException(queue))
                : accept(() -> target.add(message));
    }

    @Override
    public CompletableFuture<Void> publishAt(Instant due, BrokerMessage message) {
        return accept(() -> timers.at(due, () -> declare(ownQueue).add(message)));
    }

    @Override
    public void consume(String queue, Consumer<Delivery> receiver) {
        if (!stopped) {
            declare(queue).consume(receiver);
        }
    }

    @Override
    public CompletableFuture<Void> broadcast(String exchange, BrokerMessage message) {
        return accept(() -> listeners.getOrDefault(exchange, List.of()).forEach(receiver -> receiver.accept(message)));
    }

    @Override
    public void listen(String exchange, Runnable onListening, Consumer<BrokerMessage> receiver) {
        listeners
                .computeIfAbsent(exchange, name -> new CopyOnWriteArrayList<>())
                .add(receiver);
        onListening.run();
    }

    @Override
    public CompletableFuture<String> openReplyQueue(Consumer<BrokerMessage> receiver) {
        String name = QueueNames.REPLY_PREFIX + UUID.randomUUID();
        declare(name).consume(delivery -> {
            delivery.acknowledge();
            receiver.accept(delivery.message());
        });
        return CompletableFuture.completedFuture(name);
    }

    @Override
    public void stopConsuming() {
        stopped = true;
        queues.forEach((name, queue) -> {
            if (!name.startsWith(QueueNames.REPLY_PREFIX)) {
                queue.stopConsuming();
            }
        });
    }

    @Override
    public BrokerStatus status() {
        return new BrokerStatus("embedded", !stopped, NOTE);
    }

    @Override
    public OptionalLong depth(String queue) {
        EmbeddedQueue known = queues.get(queue);
        return known == null ? OptionalLong.empty() : OptionalLong.of(known.depth());
    }

    @Override
    public int maxMessageBytes() {
        return Integer.MAX_VALUE;
    }

    @Override
    public void close() {
        stopConsuming();
        dispatcher.shutdown();
    }

    private CompletableFuture<Void> accept(Runnable enqueue) {
        if (dispatcher.isShutdown()) {
            return CompletableFuture.failedFuture(new BrokerException("The embedded broker is closed"));
        }
        enqueue.run();
        return CompletableFuture.completedFuture(null);
    }

    private EmbeddedQueue declare(String queue) {
        boolean holdsRecords = QueueNames.holdsRecords(queue);
        return queues.computeIfAbsent(
                queue,
                name -> new EmbeddedQueue(holdsRecords, prefetch, dispatcher, task -> timers.after(RETRY_PAUSE, task)));
    }
}
