package io.servicewrapper.internal.rabbit;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.ShutdownSignalException;
import io.servicewrapper.internal.broker.BrokerException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A consuming and a publishing connection, which end together. They are two because a resource alarm blocks a
 * connection that publishes, and acknowledgements must still get through.
 */
final class Session {

    private static final Duration DRAIN_LIMIT = Duration.ofSeconds(3);

    private final Demand demand;
    private final Topology topology;
    private final Publisher publisher;
    private final Acker acker;
    private final Inbox inbox;
    private final Listeners listeners;
    private final AtomicReference<@Nullable Throwable> loss = new AtomicReference<>();

    Session(Link consuming, Link publishing, RabbitOptions options, Demand demand, SizeLimit limit) throws IOException {
        this.demand = demand;
        Consumer<Throwable> onLoss = cause -> loss.compareAndSet(null, cause);
        consuming.onThreadDeath(onLoss);
        publishing.onThreadDeath(onLoss);
        topology = new Topology(consuming.connection(), options);
        topology.declareAll();
        Channel channel = consuming.connection().createChannel();
        channel.addShutdownListener(onLoss::accept);
        publishing.connection().addShutdownListener(onLoss::accept);
        publisher = new Publisher(publishing, limit, topology::owns, onLoss);
        acker = new Acker(channel, onLoss);
        var router =
                new Router(options, demand, publisher, publishing.connection().getFrameMax());
        BooleanSupplier active = () -> loss.get() == null && !demand.stopped;
        inbox = new Inbox(options, demand, new Subscription.Context(channel, acker, router, active));
        listeners = new Listeners(consuming.connection(), demand, onLoss);
        publisher.start();
        acker.start();
    }

    void send(Outgoing message) {
        publisher.send(message);
    }

    /** One round of upkeep. It throws once the session is lost. */
    void maintain() throws IOException {
        Throwable cause = loss.get();
        if (cause != null) {
            throw new IOException(cause);
        }
        publisher.maintain(topology);
        listeners.maintain();
        inbox.maintain(topology);
        demand.probes.answer(topology);
    }

    long depth(String queue) throws IOException {
        return topology.declare(queue);
    }

    /** Why the session is not fully at work, if it is not. */
    Optional<String> trouble() {
        String alarm = publisher.alarm();
        if (loss.get() != null) {
            return Optional.of("the connection is lost");
        }
        if (alarm != null) {
            return Optional.of("a resource alarm blocks publishing: " + alarm);
        }
        List<String> missing = inbox.missing();
        return missing.isEmpty() ? Optional.empty() : Optional.of("not consuming " + String.join(", ", missing));
    }

    /** Gives back what is unsettled, and waits a bounded time for confirms and acknowledgements. */
    void drain() throws IOException {
        maintain();
        inbox.handBackUnfinished();
        Threads.awaitAtMost(
                DRAIN_LIMIT,
                () -> loss.get() != null || ((publisher.isIdle() || publisher.alarm() != null) && acker.isIdle()));
        for (Demand.ReplyQueue reply : demand.replyQueues) {
            topology.delete(reply.name());
        }
    }

    void end(BrokerException cause) {
        loss.compareAndSet(null, cause);
        acker.end();
        inbox.abandon(mayBeAMessagesDoing(loss.get()) ? body -> {} : demand.interrupted::add);
        publisher.end(cause);
    }

    /** A message can use up the heap, or lose its channel to the consumer timeout. It cannot break a connection. */
    private static boolean mayBeAMessagesDoing(@Nullable Throwable loss) {
        return loss instanceof Error || (loss instanceof ShutdownSignalException signal && !signal.isHardError());
    }
}
