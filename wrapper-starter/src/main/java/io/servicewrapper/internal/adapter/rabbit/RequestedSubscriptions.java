package io.servicewrapper.internal.adapter.rabbit;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.QueueNames;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** The subscriptions that the application has asked for. Each new session makes them again. */
final class RequestedSubscriptions {

    final QueueStateRequests probes = new QueueStateRequests();

    record ReplyQueue(String name, Consumer<BrokerMessage> receiver, CompletableFuture<String> opened) {}

    /** @param id the same in every session */
    record Listener(UUID id, String exchange, Runnable onListening, Consumer<BrokerMessage> receiver) {}

    final List<Listener> listeners = new CopyOnWriteArrayList<>();
    final Map<String, Consumer<Delivery>> receivers = new ConcurrentHashMap<>();
    final List<ReplyQueue> replyQueues = new CopyOnWriteArrayList<>();
    volatile boolean stopped;

    /** Messages that this process held when a connection broke. They come again, but have crashed nothing. */
    final MessageFingerprintSet interrupted = new MessageFingerprintSet();

    /**
     * The queue that delayed messages come back to. A tier stalls on messages for a queue that has been deleted, so it is a
     * shared one, which every service declares again. Only a process that takes no shared work uses its own.
     */
    String delayTarget(RabbitOptions options) {
        return receivers.containsKey(QueueNames.DUE) ? QueueNames.DUE : options.ownQueue();
    }
}
