package io.servicewrapper.internal.rabbit;

import io.servicewrapper.internal.broker.Broker;
import io.servicewrapper.internal.broker.BrokerException;
import io.servicewrapper.internal.broker.BrokerStatus;
import io.servicewrapper.internal.broker.Delivery;
import io.servicewrapper.internal.broker.Exchanges;
import io.servicewrapper.internal.broker.Message;
import io.servicewrapper.internal.broker.QueueState;
import io.servicewrapper.internal.broker.Queues;
import io.servicewrapper.internal.broker.UnroutableException;
import java.time.Instant;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The broker port on RabbitMQ. It connects in the background, so it can be made while RabbitMQ is down. */
public final class RabbitBroker implements Broker {

    private static final Instant LATEST_DUE = Instant.ofEpochMilli(Long.MAX_VALUE - 1);

    private final RabbitOptions options;
    private final Demand demand = new Demand();
    private final SizeLimit limit = new SizeLimit();
    private final Supervisor supervisor;

    public RabbitBroker(RabbitEndpoint endpoint, RabbitOptions options) {
        this.options = options;
        supervisor = new Supervisor(endpoint, options, demand, limit);
        supervisor.start();
    }

    @Override
    public CompletableFuture<Void> publish(String queue, Message message) {
        if (!AmqpProperties.fitsShortString(queue)) {
            return CompletableFuture.failedFuture(new UnroutableException(queue));
        }
        return send(queue, Marks.NONE, message);
    }

    @Override
    public CompletableFuture<Void> publishAt(Instant due, Message message) {
        if (options.command()) {
            return CompletableFuture.failedFuture(
                    new BrokerException("A command has no queue that a delayed message could return to"));
        }
        if (!due.isAfter(Instant.now())) {
            return send(demand.delayTarget(options), Marks.NONE, message);
        }
        // Rounded up, so that the message is not even a fraction of a millisecond early.
        long dueMillis = (due.isAfter(LATEST_DUE) ? LATEST_DUE : due).toEpochMilli() + 1;
        return send(demand.delayTarget(options), Marks.NONE.dueAt(dueMillis), message);
    }

    @Override
    public CompletableFuture<Void> publishTo(String exchange, String routingKey, Message message) {
        if (!AmqpProperties.fitsShortString(exchange) || !AmqpProperties.fitsShortString(routingKey)) {
            return CompletableFuture.failedFuture(new UnroutableException(exchange, routingKey));
        }
        var outgoing = Outgoing.foreign(exchange, routingKey, AmqpProperties.of(message, Marks.NONE), message.body());
        supervisor.send(outgoing);
        return outgoing.confirmed;
    }

    @Override
    public void consume(String queue, Consumer<Delivery> receiver) {
        demand.receivers.put(queue, receiver);
        supervisor.wake();
    }

    @Override
    public CompletableFuture<Void> broadcast(String exchange, Message message) {
        var properties = Exchanges.TRANSIENT.contains(exchange)
                ? AmqpProperties.unstored(message)
                : AmqpProperties.of(message, Marks.NONE);
        var outgoing = Outgoing.broadcast(exchange, properties, message.body());
        supervisor.send(outgoing);
        return outgoing.confirmed;
    }

    @Override
    public void listen(String exchange, Runnable onListening, Consumer<Message> receiver) {
        demand.listeners.add(new Demand.Listener(exchange, onListening, receiver));
        supervisor.wake();
    }

    @Override
    public CompletableFuture<String> openReplyQueue(Consumer<Message> receiver) {
        var opened = new CompletableFuture<String>();
        demand.replyQueues.add(new Demand.ReplyQueue(Queues.REPLY_PREFIX + UUID.randomUUID(), receiver, opened));
        supervisor.wake();
        return opened;
    }

    @Override
    public void stopConsuming() {
        demand.stopped = true;
        supervisor.wake();
    }

    @Override
    public BrokerStatus status() {
        return supervisor.status();
    }

    @Override
    public OptionalLong depth(String queue) {
        return supervisor.depth(queue);
    }

    @Override
    public CompletableFuture<QueueState> inspect(String queue) {
        if (!AmqpProperties.fitsShortString(queue)) {
            return CompletableFuture.completedFuture(QueueState.MISSING);
        }
        if (!supervisor.isConnected()) {
            return CompletableFuture.failedFuture(new BrokerException(status().note()));
        }
        CompletableFuture<QueueState> state = demand.probes.ask(queue);
        supervisor.wake();
        return state;
    }

    @Override
    public int maxMessageBytes() {
        return limit.bytes();
    }

    @Override
    public void close() {
        demand.stopped = true;
        supervisor.close();
        var closed = new BrokerException(status().note());
        demand.replyQueues.forEach(reply -> reply.opened().completeExceptionally(closed));
    }

    private CompletableFuture<Void> send(String queue, Marks marks, Message message) {
        if (message.body().length > limit.bytes()) {
            return CompletableFuture.failedFuture(limit.refusal(message.body().length));
        }
        var outgoing = new Outgoing(queue, marks.due(), AmqpProperties.of(message, marks), message.body());
        supervisor.send(outgoing);
        return outgoing.confirmed;
    }
}
