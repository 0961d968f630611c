package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.ShutdownSignalException;
import io.servicewrapper.internal.port.BrokerException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A consuming and a publishing connection, which end together. They are two because a resource alarm blocks a
 * connection that publishes, and acknowledgements must still get through.
 */
final class RabbitSession {

    private static final Duration DRAIN_LIMIT = Duration.ofSeconds(3);

    private final RequestedSubscriptions requested;
    private final TopologyDeclarer topology;
    private final RabbitPublisher publisher;
    private final PermissionCheck permissions;
    private final AckBatcher acker;
    private final ConsumerChannel consumerChannel;
    private final FanoutSubscriptions listeners;
    private final ReplySubscriptions replies;
    private final AtomicReference<@Nullable Throwable> loss = new AtomicReference<>();

    RabbitSession(
            RabbitConnection consuming,
            RabbitConnection publishing,
            RabbitOptions options,
            RequestedSubscriptions requested,
            BrokerSizeLimit limit)
            throws IOException {
        this.requested = requested;
        Consumer<Throwable> onLoss = cause -> loss.compareAndSet(null, cause);
        consuming.onThreadDeath(onLoss);
        publishing.onThreadDeath(onLoss);
        topology = new TopologyDeclarer(consuming.connection(), options);
        topology.declareAll();
        Channel channel = consuming.connection().createChannel();
        channel.addShutdownListener(onLoss::accept);
        publishing.connection().addShutdownListener(onLoss::accept);
        publisher = new RabbitPublisher(publishing, limit, topology::owns, onLoss);
        permissions = new PermissionCheck(
                consuming.connection(), publishing.connection(), options, requested, this::hasAlarm, onLoss);
        acker = new AckBatcher(channel, onLoss);
        var router = new DelayAndPoisonRouter(
                options, requested, publisher, publishing.connection().getFrameMax());
        BooleanSupplier active = () -> loss.get() == null && !requested.stopped;
        consumerChannel =
                new ConsumerChannel(options, requested, new QueueSubscription.Context(channel, acker, router, active));
        listeners = new FanoutSubscriptions(consuming.connection(), requested, topology);
        replies = new ReplySubscriptions(consuming.connection(), requested, topology);
        publisher.start();
        acker.start();
    }

    /** Throws if the user lacks a permission to publish, or still lacks the one that was refused last. */
    void checkPermissions(@Nullable MissingPermission refused) throws IOException {
        permissions.maintain();
        if (refused != null) {
            permissions.retry(refused, topology);
        }
    }

    void send(OutgoingMessage message) {
        publisher.send(message);
    }

    /** One round of upkeep. It throws once the session is lost. */
    void maintain() throws IOException {
        Throwable cause = loss.get();
        if (cause != null) {
            throw new IOException(cause);
        }
        permissions.maintain();
        publisher.maintain(topology);
        listeners.maintain();
        // No delivery can be settled without publishing, and a queue may limit the deliveries of a message.
        if (publisher.hasPassedProbe()) {
            consumerChannel.maintain(topology);
        }
        replies.maintain();
        requested.probes.answer(topology);
    }

    OptionalLong depth(String queue) throws IOException {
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
        List<String> missing = new ArrayList<>(consumerChannel.missing());
        missing.addAll(listeners.refused());
        if (replies.isRefused()) {
            missing.add("its reply queue");
        }
        if (missing.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of("not consuming " + String.join(", ", missing)
                + Stream.concat(listeners.missingPermissions(), replies.missingPermissions())
                        .map(MissingPermission::note)
                        .min(Comparator.naturalOrder())
                        .map(note -> ": " + note)
                        .orElse(""));
    }

    /** Gives back what is unsettled, and waits a bounded time for confirms and acknowledgements. */
    void drain() throws IOException {
        maintain();
        consumerChannel.handBackUnfinished();
        RabbitThreads.awaitAtMost(
                DRAIN_LIMIT,
                () -> loss.get() != null || ((publisher.isIdle() || publisher.alarm() != null) && acker.isIdle()));
        replies.deleteQueues();
        listeners.deleteQueues();
    }

    private boolean hasAlarm() {
        return publisher.alarm() != null;
    }

    void end(BrokerException cause) {
        loss.compareAndSet(null, cause);
        acker.end();
        consumerChannel.abandon(mayBeAMessagesDoing(loss.get()) ? body -> {} : requested.interrupted::add);
        publisher.end(cause);
    }

    /** A message can use up the heap, or lose its channel to the consumer timeout. It cannot break a connection, or take a permission away. */
    private static boolean mayBeAMessagesDoing(@Nullable Throwable loss) {
        return loss instanceof Error
                || (loss instanceof ShutdownSignalException signal
                        && !signal.isHardError()
                        && MissingPermission.behind(signal).isEmpty());
    }
}
