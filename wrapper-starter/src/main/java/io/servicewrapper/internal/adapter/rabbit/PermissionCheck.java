package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.GetResponse;
import com.rabbitmq.client.ShutdownSignalException;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.port.QueueNames;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Tries a session's permissions before it takes work, so that no step runs whose successor would be refused. Each method
 * throws the broker's refusal. Only the supervisor's thread calls them.
 */
final class PermissionCheck {

    private static final Duration ANSWER_LIMIT = Duration.ofSeconds(5);

    private final Connection consuming;
    private final Channel probes;
    private final RabbitOptions options;
    private final RequestedSubscriptions requested;
    private final BooleanSupplier alarm;
    private final Set<String> tried = new HashSet<>();
    private CompletableFuture<?> rolledBack = CompletableFuture.completedFuture(null);

    PermissionCheck(
            Connection consuming,
            Connection publishing,
            RabbitOptions options,
            RequestedSubscriptions requested,
            BooleanSupplier alarm,
            Consumer<Throwable> onLoss)
            throws IOException {
        this.consuming = consuming;
        this.options = options;
        this.requested = requested;
        this.alarm = alarm;
        probes = publishing.createChannel();
        probes.txSelect();
        probes.addShutdownListener(onLoss::accept);
    }

    /** Catches up with the exchanges that this process will publish to, which follow from what it has subscribed to. */
    void maintain() throws IOException {
        tryWriting("");
        if (options.command()) {
            return;
        }
        for (RequestedSubscriptions.Listener listener : requested.listeners) {
            if (listener.exchange().equals(ExchangeNames.CANCEL)) {
                tryWriting(ExchangeNames.CANCEL);
            } else if (listener.exchange().equals(ExchangeNames.REGISTRY)) {
                tryWriting(ExchangeNames.REGISTRY);
                tryWriting(ExchangeNames.EVENTS);
            }
        }
        if (requested.receivers.containsKey(QueueNames.COMPLETED)) {
            tryWriting(ExchangeNames.RESULTS);
        }
    }

    /** Tries what ended the last session. Otherwise each new one would begin steps, and drop them at the same refusal. */
    void retry(MissingPermission refused, TopologyDeclarer topology) throws IOException {
        String name = refused.name();
        if (refused.isWriteOnExchange()) {
            tryWriting(name.equals(MissingPermission.DEFAULT_EXCHANGE) ? "" : name);
        } else if (refused.isOnQueue() && isConsumed(name)) {
            try {
                if (topology.declare(name).isPresent()) {
                    tryReading(name);
                }
            } catch (IOException e) {
                if (MissingPermission.behind(e).isPresent()) {
                    throw e;
                }
            }
        }
    }

    private boolean isConsumed(String queue) {
        return requested.receivers.containsKey(queue) || queue.equals(options.quarantine());
    }

    /** AMQP has no way to try this but to take a message. It goes back as the channel closes. */
    private void tryReading(String queue) throws IOException {
        Channel channel = consuming.createChannel();
        try {
            GetResponse taken = channel.basicGet(queue, false);
            if (taken != null) {
                requested.interrupted.add(taken.getBody());
            }
        } finally {
            channel.abort();
        }
    }

    /** Publishes an empty message and rolls it back. During a resource alarm the answer comes later, to the listener. */
    private void tryWriting(String exchange) throws IOException {
        if (!rolledBack.isDone() || alarm.getAsBoolean() || !tried.add(exchange)) {
            return;
        }
        probes.basicPublish(exchange, "", null, new byte[0]);
        rolledBack = probes.asyncCompletableRpc(new AMQP.Tx.Rollback.Builder().build());
        RabbitThreads.awaitAtMost(ANSWER_LIMIT, () -> rolledBack.isDone() || !probes.isOpen() || alarm.getAsBoolean());
        ShutdownSignalException refusal = probes.getCloseReason();
        if (refusal != null) {
            throw new IOException(refusal);
        }
    }
}
