package io.servicewrapper.internal.rabbit;

import io.servicewrapper.internal.broker.Delivery;
import io.servicewrapper.internal.broker.Message;
import io.servicewrapper.internal.broker.Queues;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** What the application has asked to receive. It outlives sessions, and each new one catches up with it. */
final class Demand {

    final QueueProbes probes = new QueueProbes();

    record ReplyQueue(String name, Consumer<Message> receiver, CompletableFuture<String> opened) {}

    record Listener(String exchange, Runnable onListening, Consumer<Message> receiver) {}

    final List<Listener> listeners = new CopyOnWriteArrayList<>();
    final Map<String, Consumer<Delivery>> receivers = new ConcurrentHashMap<>();
    final List<ReplyQueue> replyQueues = new CopyOnWriteArrayList<>();
    volatile boolean stopped;

    /** Messages that this process held when a connection broke. They come again, but have crashed nothing. */
    final Fingerprints interrupted = new Fingerprints();

    /**
     * The queue that delayed messages come back to. A tier stalls on messages for a queue that has been deleted, so it is a
     * shared one, which every service declares again. Only a process that takes no shared work uses its own.
     */
    String delayTarget(RabbitOptions options) {
        return receivers.containsKey(Queues.DUE) ? Queues.DUE : options.ownQueue();
    }
}
