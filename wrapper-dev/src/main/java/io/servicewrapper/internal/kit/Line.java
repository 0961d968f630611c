package io.servicewrapper.internal.kit;

import io.servicewrapper.internal.broker.Broker;
import io.servicewrapper.internal.broker.BrokerException;
import io.servicewrapper.internal.broker.BrokerStatus;
import io.servicewrapper.internal.broker.Delivery;
import io.servicewrapper.internal.broker.Message;
import io.servicewrapper.internal.broker.QueueState;
import io.servicewrapper.internal.broker.Queues;
import io.servicewrapper.internal.broker.UnroutableException;
import java.time.Instant;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** One service's connection to the switchboard. */
final class Line implements Broker {

    private final Switchboard board;
    private final String ownQueue;
    private final Predicate<String> serves;
    private final Map<String, Consumer<Delivery>> receivers = new ConcurrentHashMap<>();
    private volatile boolean closed;

    /** Creates a line that gets messages only from the queues that it {@code serves}. */
    Line(Switchboard board, String service, Predicate<String> serves) {
        this.board = board;
        this.ownQueue = Queues.of(service);
        this.serves = serves;
    }

    @Override
    public CompletableFuture<Void> publish(String queue, Message message) {
        return send(() -> {
            if (!board.publish(queue, message)) {
                throw new UnroutableException(queue);
            }
        });
    }

    @Override
    public CompletableFuture<Void> publishAt(Instant due, Message message) {
        return send(() -> board.publishAt(due, ownQueue, message));
    }

    @Override
    public CompletableFuture<Void> broadcast(String exchange, Message message) {
        return send(() -> board.broadcast(exchange, message));
    }

    @Override
    public void consume(String queue, Consumer<Delivery> receiver) {
        if (serves.test(queue)) {
            receivers.put(queue, receiver);
            board.consume(queue, receiver);
        }
    }

    @Override
    public void listen(String exchange, Runnable onListening, Consumer<Message> receiver) {
        board.listen(exchange, receiver);
        onListening.run();
    }

    @Override
    public CompletableFuture<String> openReplyQueue(Consumer<Message> receiver) {
        return CompletableFuture.completedFuture(board.openReplyQueue(receiver));
    }

    @Override
    public void stopConsuming() {
        receivers.forEach(board::stopConsuming);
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
