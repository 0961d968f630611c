package io.servicewrapper.internal.warmup;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerException;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.BrokerStatus;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.QueueNames;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Passes messages between engines on the thread that calls {@link #deliverAll}. It has no delays and no exchanges. */
final class SingleThreadBroker implements Broker {
    private final Map<String, Consumer<Delivery>> receivers = new HashMap<>();
    private final Queue<Runnable> pending = new ArrayDeque<>();
    private int completedRuns;

    void deliverAll() {
        while (!pending.isEmpty()) {
            pending.remove().run();
        }
    }

    int completedRuns() {
        return completedRuns;
    }

    /** The confirm comes later, as a real one does, so that the same code runs. */
    @Override
    public CompletableFuture<Void> publish(String queue, BrokerMessage message) {
        Consumer<Delivery> receiver = receivers.get(queue);
        if (receiver != null) {
            pending.add(() -> receiver.accept(new FirstDelivery(message)));
        } else if (queue.equals(QueueNames.COMPLETED)) {
            completedRuns++;
        }
        CompletableFuture<Void> confirm = new CompletableFuture<>();
        pending.add(() -> confirm.complete(null));
        return confirm;
    }

    @Override
    public CompletableFuture<Void> publishAt(Instant due, BrokerMessage message) {
        return unsupported();
    }

    @Override
    public void consume(String queue, Consumer<Delivery> receiver) {
        receivers.put(queue, receiver);
    }

    @Override
    public CompletableFuture<Void> broadcast(String exchange, BrokerMessage message) {
        return unsupported();
    }

    @Override
    public void listen(String exchange, Runnable onListening, Consumer<BrokerMessage> receiver) {
        onListening.run();
    }

    @Override
    public CompletableFuture<String> openReplyQueue(Consumer<BrokerMessage> receiver) {
        return unsupported();
    }

    @Override
    public void stopConsuming() {
        receivers.clear();
    }

    @Override
    public BrokerStatus status() {
        return new BrokerStatus("warm-up", true, "");
    }

    @Override
    public OptionalLong depth(String queue) {
        return OptionalLong.of(0);
    }

    @Override
    public int maxMessageBytes() {
        return Integer.MAX_VALUE;
    }

    @Override
    public void close() {}

    private static <T> CompletableFuture<T> unsupported() {
        return CompletableFuture.failedFuture(new BrokerException("The warm-up's broker has only queues"));
    }

    private record FirstDelivery(BrokerMessage message) implements Delivery {
        @Override
        public boolean begin() {
            return true;
        }

        @Override
        public int crashes() {
            return 0;
        }

        @Override
        public void acknowledge() {}

        @Override
        public void retryLater() {}

        @Override
        public boolean repeated() {
            return false;
        }
    }
}
