package io.servicewrapper.internal.testkit;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerException;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.BrokerStatus;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.QueueState;
import io.servicewrapper.internal.port.UnroutableException;
import java.time.Instant;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** One service's connection to the test broker. */
final class TestBrokerConnection implements Broker {

    private final TestBroker broker;
    private final String ownQueue;
    private final Predicate<String> serves;
    private final Map<String, Consumer<Delivery>> receivers = new ConcurrentHashMap<>();
    private volatile boolean closed;

    /** The connection receives messages only from the queues that {@code serves} accepts. */
    TestBrokerConnection(TestBroker broker, String service, Predicate<String> serves) {
        this.broker = broker;
        this.ownQueue = QueueNames.of(service);
        this.serves = serves;
    }

    @Override
    public CompletableFuture<Void> publish(String queue, BrokerMessage message) {
        return send(() -> {
            if (!broker.publish(queue, message)) {
                throw new UnroutableException(queue);
            }
        });
    }

    @Override
    public CompletableFuture<Void> publishAt(Instant due, BrokerMessage message) {
        return send(() -> broker.publishAt(due, ownQueue, message));
    }

    @Override
    public CompletableFuture<Void> broadcast(String exchange, BrokerMessage message) {
        return send(() -> broker.broadcast(exchange, message));
    }

    @Override
    public void consume(String queue, Consumer<Delivery> receiver) {
        if (serves.test(queue)) {
            receivers.put(queue, receiver);
            broker.consume(queue, receiver);
        }
    }

    @Override
    public void listen(String exchange, Runnable onListening, Consumer<BrokerMessage> receiver) {
        broker.listen(exchange, receiver);
        onListening.run();
    }

    @Override
    public CompletableFuture<String> openReplyQueue(Consumer<BrokerMessage> receiver) {
        return CompletableFuture.completedFuture(broker.openReplyQueue(receiver));
    }

    @Override
    public void stopConsuming() {
        receivers.forEach(broker::stopConsuming);
    }

    @Override
    public BrokerStatus status() {
        return new BrokerStatus("embedded", !closed, "The test kit's broker is in use.");
    }

    @Override
    public OptionalLong depth(String queue) {
        return OptionalLong.empty();
    }

    /** No service of a test is ever down. */
    @Override
    public CompletableFuture<QueueState> inspect(String queue) {
        return CompletableFuture.completedFuture(QueueState.SERVED);
    }

    @Override
    public int maxMessageBytes() {
        return Integer.MAX_VALUE;
    }

    /** From now on nothing is sent, so a handler that outlasts its test cannot reach the next one. */
    @Override
    public void close() {
        closed = true;
        stopConsuming();
    }

    private CompletableFuture<Void> send(Runnable sending) {
        try {
            if (closed) {
                throw new BrokerException("The test has ended");
            }
            sending.run();
            return CompletableFuture.completedFuture(null);
        } catch (BrokerException e) {
            return CompletableFuture.failedFuture(e);
        }
    }
}
