package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP.BasicProperties;
import io.servicewrapper.internal.port.ExchangeNames;
import java.util.concurrent.CompletableFuture;

/** A message on its way to the broker, and the future of its confirmation. */
final class OutgoingMessage {

    /** Whose the destination is. */
    enum Route {
        /** A queue of the workflows. */
        QUEUE,
        /** A fanout exchange of the workflows, where it is no fault if nobody listens. */
        BROADCAST,
        /** An exchange of the user's, which may be missing or forbidden. */
        FOREIGN
    }

    final String exchange;
    final String routingKey;
    final Route route;
    final BasicProperties properties;
    final byte[] body;
    final CompletableFuture<Void> confirmed = new CompletableFuture<>();

    /** Whether the broker has sent back the latest attempt as unroutable. */
    volatile boolean returned;

    /** To a queue: through a delay tier if {@code due}, an epoch millisecond, is still to come. */
    OutgoingMessage(String queue, long due, BasicProperties properties, byte[] body) {
        this(tierFor(due), queue, Route.QUEUE, properties, body);
    }

    private OutgoingMessage(String exchange, String routingKey, Route route, BasicProperties properties, byte[] body) {
        this.exchange = exchange;
        this.routingKey = routingKey;
        this.route = route;
        this.properties = properties;
        this.body = body;
    }

    static OutgoingMessage broadcast(String exchange, BasicProperties properties, byte[] body) {
        return new OutgoingMessage(exchange, "", Route.BROADCAST, properties, body);
    }

    static OutgoingMessage foreign(String exchange, String routingKey, BasicProperties properties, byte[] body) {
        return new OutgoingMessage(exchange, routingKey, Route.FOREIGN, properties, body);
    }

    boolean isForeign() {
        return route == Route.FOREIGN;
    }

    /** Whether it is news for those who listen now. A final record is also for the user's own queues, which must get it. */
    boolean isOnlyForListeners() {
        return route == Route.BROADCAST && !exchange.equals(ExchangeNames.RESULTS);
    }

    private static String tierFor(long due) {
        long now = System.currentTimeMillis();
        return due > now ? DelayTier.forWait(due - now).name() : "";
    }

    /** The queue that takes the message first. A tier's queue has the name of its exchange. */
    String firstQueue() {
        return exchange.isEmpty() ? routingKey : exchange;
    }
}
