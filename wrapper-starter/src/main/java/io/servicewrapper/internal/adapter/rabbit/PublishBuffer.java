package io.servicewrapper.internal.adapter.rabbit;

import io.servicewrapper.internal.port.BrokerException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Passes messages to the current session, and keeps them for a bounded time while there is none. */
final class PublishBuffer {

    private final Duration patience;
    private final Supplier<String> whyNoSession;
    private volatile @Nullable RabbitSession session;

    // Guarded by this.
    private final Map<Long, OutgoingMessage> waiting = new LinkedHashMap<>();
    private long nextTicket;
    private boolean closed;

    PublishBuffer(Duration patience, Supplier<String> whyNoSession) {
        this.patience = patience;
        this.whyNoSession = whyNoSession;
    }

    @Nullable
    RabbitSession session() {
        return session;
    }

    void send(OutgoingMessage message) {
        RabbitSession current = session;
        if (current != null) {
            current.send(message);
        } else {
            keep(message);
        }
    }

    synchronized void attach(RabbitSession next) {
        waiting.values().forEach(next::send);
        waiting.clear();
        session = next;
    }

    void detach() {
        session = null;
    }

    void close() {
        List<Long> tickets;
        synchronized (this) {
            closed = true;
            tickets = List.copyOf(waiting.keySet());
        }
        tickets.forEach(this::giveUp);
    }

    private synchronized void keep(OutgoingMessage message) {
        RabbitSession current = session;
        if (current != null) {
            current.send(message);
            return;
        }
        // The timer holds a ticket and not the message, so that the body can be freed once it is sent.
        long ticket = nextTicket++;
        waiting.put(ticket, message);
        RabbitThreads.later(closed ? Duration.ZERO : patience, () -> giveUp(ticket));
    }

    private void giveUp(long ticket) {
        OutgoingMessage message;
        synchronized (this) {
            message = waiting.remove(ticket);
        }
        if (message != null) {
            message.confirmed.completeExceptionally(new BrokerException(whyNoSession.get()));
        }
    }
}
