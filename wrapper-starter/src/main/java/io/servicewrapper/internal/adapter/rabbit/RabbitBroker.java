package io.servicewrapper.internal.adapter.rabbit;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerException;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.BrokerStatus;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.QueueState;
import io.servicewrapper.internal.port.UnroutableException;
import java.time.Instant;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The broker port on RabbitMQ. It connects in the background, so it can be made while RabbitMQ is down. */
public final class RabbitBroker implements Broker {

    private static final Instant LATEST_DUE = Instant.ofEpochMilli(Long.MAX_VALUE - 1);

    private final RabbitOptions options;
    private final RequestedSubscriptions requested = new RequestedSubscriptions();
    private final BrokerSizeLimit limit = new BrokerSizeLimit();
    private final ConnectionSupervisor supervisor;

    public RabbitBroker(RabbitEndpoint endpoint, RabbitOptions options) {
        this.options = options;
        supervisor = new ConnectionSupervisor(endpoint, options, requested, limit);
        supervisor.start();
    }

    @Override
    public CompletableFuture<Void> publish(String queue, BrokerMessage message) {
        if (!AmqpProperties.fitsShortString(queue)) {
            return CompletableFuture.failedFuture(new UnroutableException(queue));
        }
        return send(queue, DeliveryHeaders.NONE, message);
    }

    @Override
    public CompletableFuture<Void> publishAt(Instant due, BrokerMessage message) {
        if (options.command()) {
            return CompletableFuture.failedFuture(
                    new BrokerException("A command has no queue that a delayed message could return to"));
        }
        if (!due.isAfter(Instant.now())) {
            return send(requested.delayTarget(options), DeliveryHeaders.NONE, message);
        }
        // Rounded up, so that the message is not even a fraction of a millisecond early.
        long dueMillis = (due.isAfter(LATEST_DUE) ? LATEST_DUE : due).toEpochMilli() + 1;
        return send(requested.delayTarget(options), DeliveryHeaders.NONE.dueAt(dueMillis), message);
    }

    @Override
    public CompletableFuture<Void> publishTo(String exchange, String routingKey, BrokerMessage message) {
        if (!AmqpProperties.fitsShortString(exchange) || !AmqpProperties.fitsShortString(routingKey)) {
            return CompletableFuture.failedFuture(new UnroutableException(exchange, routingKey));
        }
        var outgoing = OutgoingMessage.foreign(
                exchange, routingKey, AmqpProperties.of(message, DeliveryHeaders.NONE), message.body());
        supervisor.send(outgoing);
        return outgoing.confirmed;
    }

    @Override
    public void consume(String queue, Consumer<Delivery> receiver) {
        requested.receivers.put(queue, receiver);
        supervisor.wake();
    }

    @Override
    public CompletableFuture<Void> broadcast(String exchange, BrokerMessage message) {
        var properties = ExchangeNames.TRANSIENT.contains(exchange)
                ? AmqpProperties.unstored(message)
                : AmqpProperties.of(message, DeliveryHeaders.NONE);
        var outgoing = OutgoingMessage.broadcast(exchange, properties, message.body());
        supervisor.send(outgoing);
        return outgoing.confirmed;
    }

    @Override
    public void listen(String exchange, Runnable onListening, Consumer<BrokerMessage> receiver) {
        requested.listeners.add(
                new RequestedSubscriptions.Listener(UUID.randomUUID(), exchange, onListening, receiver));
        supervisor.wake();
    }

    @Override
    public CompletableFuture<String> openReplyQueue(Consumer<BrokerMessage> receiver) {
        var opened = new CompletableFuture<String>();
        requested.replyQueues.add(
                new RequestedSubscriptions.ReplyQueue(QueueNames.REPLY_PREFIX + UUID.randomUUID(), receiver, opened));
        supervisor.wake();
        return opened;
    }

    @Override
    public void stopConsuming() {
        requested.stopped = true;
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
        CompletableFuture<QueueState> state = requested.probes.ask(queue);
        supervisor.wake();
        return state;
    }

    @Override
    public int maxMessageBytes() {
        return limit.bytes();
    }

    @Override
    public void close() {
        requested.stopped = true;
        supervisor.close();
        var closed = new BrokerException(status().note());
        requested.replyQueues.forEach(reply -> reply.opened().completeExceptionally(closed));
    }

    private CompletableFuture<Void> send(String queue, DeliveryHeaders marks, BrokerMessage message) {
        if (message.body().length > limit.bytes()) {
            return CompletableFuture.failedFuture(limit.refusal(message.body().length));
        }
        var outgoing = new OutgoingMessage(queue, marks.due(), AmqpProperties.of(message, marks), message.body());
        supervisor.send(outgoing);
        return outgoing.confirmed;
    }
}
