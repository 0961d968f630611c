package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.Return;
import com.rabbitmq.client.ShutdownSignalException;
import java.io.IOException;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;

/** A channel in confirm mode, which matches the broker's answers to the messages in flight. One thread writes. */
final class ConfirmChannel {

    /** Gets exactly one call for each message written, and must not block. */
    interface Outcomes {
        void acknowledged(OutgoingMessage message);

        void refused(OutgoingMessage message);

        void unanswered(OutgoingMessage message, ShutdownSignalException cause);
    }

    private final Channel channel;
    private final Outcomes outcomes;
    private final NavigableMap<Long, OutgoingMessage> inFlight = new ConcurrentSkipListMap<>();

    ConfirmChannel(Connection connection, Outcomes outcomes) throws IOException {
        this.outcomes = outcomes;
        channel = connection.createChannel();
        channel.confirmSelect();
        channel.addReturnListener(this::markReturned);
        channel.addConfirmListener(
                (number, multiple) -> answer(number, multiple, outcomes::acknowledged),
                (number, multiple) -> answer(number, multiple, outcomes::refused));
        channel.addShutdownListener(this::abandon);
    }

    boolean isOpen() {
        return channel.isOpen();
    }

    void write(OutgoingMessage message) throws IOException {
        message.returned = false;
        inFlight.put(channel.getNextPublishSeqNo(), message);
        try {
            channel.basicPublish(
                    message.exchange,
                    message.routingKey,
                    message.route != OutgoingMessage.Route.BROADCAST,
                    message.properties,
                    message.body);
        } catch (ShutdownSignalException e) {
            abandon(e);
        }
    }

    private void abandon(ShutdownSignalException cause) {
        answer(Long.MAX_VALUE, true, message -> outcomes.unanswered(message, cause));
    }

    private void answer(long number, boolean multiple, Consumer<OutgoingMessage> outcome) {
        for (Long key : multiple ? inFlight.headMap(number, true).keySet() : Set.of(number)) {
            OutgoingMessage message = inFlight.remove(key);
            if (message != null) {
                outcome.accept(message);
            }
        }
    }

    /** A return comes before its confirm but has no number. Marking every twin risks a copy, and never a loss. */
    private void markReturned(Return returned) {
        for (OutgoingMessage message : inFlight.values()) {
            if (message.routingKey.equals(returned.getRoutingKey())
                    && message.exchange.equals(returned.getExchange())
                    && Arrays.equals(message.body, returned.getBody())) {
                message.returned = true;
            }
        }
    }
}
