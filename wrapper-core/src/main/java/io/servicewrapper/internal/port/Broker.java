package io.servicewrapper.internal.port;

import java.time.Instant;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The port to the message broker. */
public interface Broker extends AutoCloseable {

    /**
     * Sends a persistent message. It never blocks. The future completes once the broker has confirmed, on a thread
     * that must not be blocked. It fails with {@link UnroutableException} when there is no such queue, and with
     * {@link BrokerException} when the outcome is unknown.
     */
    CompletableFuture<Void> publish(String queue, BrokerMessage message);

    /**
     * As {@link #publish}, but the message appears no sooner than {@code due}. It comes to this service's own queue, or to
     * {@link QueueNames#DUE} if this instance consumes that, so any service may be the one to take it.
     */
    CompletableFuture<Void> publishAt(Instant due, BrokerMessage message);

    /**
     * Sends a message through any exchange, where {@code ""} is the default one. It fails with {@link UnroutableException}
     * when the exchange is missing or no queue takes the message, and no refusal affects messages to other exchanges.
     * Else as {@link #publish}. A broker in memory has only the default exchange.
     */
    default CompletableFuture<Void> publishTo(String exchange, String routingKey, BrokerMessage message) {
        return exchange.isEmpty()
                ? publish(routingKey, message)
                : CompletableFuture.failedFuture(new UnroutableException(exchange, routingKey));
    }

    /** Starts to consume a queue, and goes on after every reconnection. The receiver must not block. */
    void consume(String queue, Consumer<Delivery> receiver);

    /** Sends a message to all who listen to one of the {@link ExchangeNames}, who may be nobody. Else as {@link #publish}. */
    CompletableFuture<Void> broadcast(String exchange, BrokerMessage message);

    /**
     * Listens to one of the {@link ExchangeNames}. What is sent while there is no connection is missed.
     *
     * @param onListening runs each time that listening has begun, before any queue is consumed on that connection.
     *     Neither it nor the receiver may block
     */
    void listen(String exchange, Runnable onListening, Consumer<BrokerMessage> receiver);

    /** Opens a private queue for final records, and completes with its name once it exists. */
    CompletableFuture<String> openReplyQueue(Consumer<BrokerMessage> receiver);

    /** Stops all consuming, and gives back each delivery that has not been begun. Begun ones can still be settled. */
    void stopConsuming();

    /** The state now. It never blocks. */
    BrokerStatus status();

    /** The messages that wait in one of the shared queues or this service's own, as last seen. It never blocks. */
    OptionalLong depth(String queue);

    /** The state of any service's queue. It never blocks. With no connection the future fails, or stays open. */
    default CompletableFuture<QueueState> inspect(String queue) {
        return CompletableFuture.completedFuture(depth(queue).isPresent() ? QueueState.SERVED : QueueState.MISSING);
    }

    /** As {@link #inspect}, for whether the queue exists. */
    default CompletableFuture<Boolean> exists(String queue) {
        return inspect(queue).thenApply(state -> state != QueueState.MISSING);
    }

    /**
     * The largest body that the broker takes: {@link Integer#MAX_VALUE} until it has refused one. It is up to date by
     * the time that the future of a refused message fails.
     */
    int maxMessageBytes();

    /** Sends outstanding acknowledgements and disconnects. */
    @Override
    void close();
}
