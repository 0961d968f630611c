package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ShutdownSignalException;
import io.servicewrapper.internal.port.BrokerException;
import io.servicewrapper.internal.port.UnroutableException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Writes one session's messages on one thread, and never waits for a confirm before it writes the next. */
final class RabbitPublisher implements ConfirmChannel.Outcomes {

    private static final Duration PAUSE_AFTER_REFUSAL = Duration.ofMillis(250);
    /** With this many messages unconfirmed the broker is busy anyway, and the next ones are gathered for a moment. */
    private static final int BUSY_FROM = 16;

    private static final long GATHER_NANOS = Duration.ofMillis(1).toNanos();

    private final RabbitConnection link;
    private final Connection connection;
    private final BrokerSizeLimit limit;
    private final Predicate<String> declaredHere;
    private final Consumer<Throwable> onLoss;
    private final BlockingQueue<OutgoingMessage> unwritten = new LinkedBlockingQueue<>();
    private final Queue<OutgoingMessage> awaitingQueue = new ConcurrentLinkedQueue<>();
    private final Set<OutgoingMessage> unsettled = ConcurrentHashMap.newKeySet();
    private final Thread writer;
    private volatile @Nullable String alarm;
    private volatile boolean passedProbe;
    private volatile @Nullable BrokerException ended;

    RabbitPublisher(
            RabbitConnection link, BrokerSizeLimit limit, Predicate<String> declaredHere, Consumer<Throwable> onLoss)
            throws IOException {
        this.link = link;
        this.connection = link.connection();
        this.limit = limit;
        this.declaredHere = declaredHere;
        this.onLoss = onLoss;
        // Opened before anything is published, since from then on a resource alarm lets no channel open.
        var channel = new ConfirmChannel(connection, this);
        var probe = new AlarmProbe(connection, onLoss);
        writer = RabbitThreads.daemon("publisher", () -> writeAll(channel, probe));
    }

    void start() {
        connection.addBlockedListener(reason -> alarm = reason, () -> alarm = null);
        writer.start();
    }

    void send(OutgoingMessage message) {
        unsettled.add(message);
        BrokerException cause = ended;
        if (cause == null) {
            unwritten.add(message);
        } else {
            fail(message, cause);
        }
    }

    /** Why the broker has stopped reading from this connection, if it has. */
    @Nullable
    String alarm() {
        return alarm;
    }

    /** Whether the broker has taken a publish on this connection. */
    boolean hasPassedProbe() {
        return passedProbe;
    }

    boolean isIdle() {
        return unsettled.isEmpty();
    }

    /** Sends again what came back because a queue was deleted, and lets go of what callers have given up on. */
    void maintain(TopologyDeclarer topology) throws IOException {
        var reachable = new HashMap<String, Boolean>();
        for (int left = awaitingQueue.size(); left > 0; left--) {
            OutgoingMessage message = awaitingQueue.remove();
            String queue = message.firstQueue();
            if (!reachable.containsKey(queue)) {
                reachable.put(queue, topology.declare(queue).isPresent());
            }
            boolean waits = !reachable.getOrDefault(queue, false) && !message.confirmed.isDone();
            (waits ? awaitingQueue : unwritten).add(message);
        }
        if (alarm != null) {
            unwritten.removeIf(message -> message.confirmed.isDone());
            unsettled.removeIf(message -> message.confirmed.isDone());
        }
    }

    void end(BrokerException cause) {
        ended = cause;
        writer.interrupt();
        unsettled.forEach(message -> fail(message, cause));
        unwritten.clear();
    }

    @Override
    public void acknowledged(OutgoingMessage message) {
        if (!message.returned) {
            message.confirmed.complete(null);
            unsettled.remove(message);
        } else if (message.isForeign()) {
            fail(message, new UnroutableException(message.exchange, message.routingKey));
        } else if (declaredHere.test(message.firstQueue())) {
            awaitingQueue.add(message);
        } else {
            fail(message, new UnroutableException(message.routingKey));
        }
    }

    @Override
    public void refused(OutgoingMessage message) {
        if (message.isForeign()) {
            // Other queues of the exchange may have taken it, and would get a copy at each repeat.
            fail(message, new BrokerException("A queue of the exchange has refused the message, and may be full"));
        } else if (message.isOnlyForListeners()) {
            // RabbitMQ 4.2 keeps a listener's queue while its node is down, and refuses on its behalf. All others have
            // it.
            acknowledged(message);
        } else {
            RabbitThreads.later(PAUSE_AFTER_REFUSAL, () -> send(message));
        }
    }

    @Override
    public void unanswered(OutgoingMessage message, ShutdownSignalException cause) {
        // The broker closed the channel over an oversized message, perhaps another one. Send this one again under the
        // new limit.
        if (limit.learnFrom(cause)) {
            send(message);
        } else if (message.isForeign() && cause.getReason() instanceof AMQP.Channel.Close close) {
            fail(
                    message,
                    close.getReplyCode() == AMQP.NOT_FOUND
                            ? new UnroutableException(message.exchange, message.routingKey)
                            : new BrokerException(close.getReplyText()));
        } else {
            onLoss.accept(cause);
        }
    }

    private void writeAll(ConfirmChannel first, AlarmProbe probe) {
        try {
            ConfirmChannel channel = first;
            // A refusal closes its channel, so each exchange of the user's has one of its own.
            var foreign = new HashMap<String, ConfirmChannel>();
            probe.send();
            probe.onPassed(() -> passedProbe = true);
            while (ended == null) {
                OutgoingMessage message = next();
                if (message == null) {
                    probe.send();
                } else if (message.confirmed.isDone()) {
                    unsettled.remove(message);
                } else if (message.body.length > limit.bytes()) {
                    fail(message, limit.refusal(message.body.length));
                } else if (message.isForeign()) {
                    ConfirmChannel own = open(foreign.get(message.exchange));
                    foreign.put(message.exchange, own);
                    link.writeUnflushed(own, message);
                } else {
                    channel = open(channel);
                    link.writeUnflushed(channel, message);
                }
            }
        } catch (IOException | InterruptedException | RuntimeException | Error e) {
            onLoss.accept(e);
        }
    }

    private ConfirmChannel open(@Nullable ConfirmChannel last) throws IOException {
        return last != null && last.isOpen() ? last : new ConfirmChannel(connection, this);
    }

    /** The next message, or none after a quiet spell. What is written is flushed before any wait. */
    private @Nullable OutgoingMessage next() throws IOException, InterruptedException {
        OutgoingMessage ready = unwritten.poll();
        if (ready != null) {
            return ready;
        }
        link.flush();
        if (unsettled.size() >= BUSY_FROM) {
            LockSupport.parkNanos(GATHER_NANOS);
        }
        return unwritten.poll(AlarmProbe.INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
    }

    private void fail(OutgoingMessage message, BrokerException cause) {
        message.confirmed.completeExceptionally(cause);
        unsettled.remove(message);
    }
}
