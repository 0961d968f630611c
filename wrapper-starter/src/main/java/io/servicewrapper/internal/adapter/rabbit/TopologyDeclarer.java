package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.BuiltinExchangeType;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.QueueState;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Declares queues, and uses one that exists as it is. Only the supervisor's thread declares. */
final class TopologyDeclarer {

    private static final Logger log = LoggerFactory.getLogger(TopologyDeclarer.class);

    private static final String TYPE = "x-queue-type";

    private static final Duration RECORD_QUEUE_EXPIRY = Duration.ofMinutes(5);

    private static final Duration ANSWER_LIMIT = Duration.ofSeconds(3);
    private static final Duration TIER_ANSWER_LIMIT = Duration.ofSeconds(30);

    private final Connection connection;
    private final QueueFinder finder;
    private final Map<String, Map<String, Object>> arguments = new LinkedHashMap<>();
    private final Set<String> tiers = new HashSet<>();
    private final Map<String, Object> workQueue;
    private final Map<String, Object> recordQueue;
    private final Map<String, RefusalBackOff> backOffs = new HashMap<>();
    private @Nullable Channel channel;

    TopologyDeclarer(Connection connection, RabbitOptions options) {
        this.connection = connection;
        finder = new QueueFinder(connection);
        // From 4.0 the default limit drops a message after 20 deliveries. 3.x does not know -1 for "no limit".
        workQueue = options.quorum()
                ? Map.of(TYPE, "quorum", "x-delivery-limit", Integer.MAX_VALUE)
                : Map.of(TYPE, "classic");
        // A quorum queue outlives its node. RabbitMQ advises against short-lived ones, so a command's is classic.
        recordQueue = new HashMap<>(options.command() ? Map.of(TYPE, "classic") : workQueue);
        recordQueue.put("x-expires", RECORD_QUEUE_EXPIRY.toMillis());
        QueueNames.SHARED.forEach(queue -> arguments.put(queue, workQueue));
        if (!options.command()) {
            arguments.put(options.ownQueue(), workQueue);
            arguments.put(options.quarantine(), workQueue);
            for (DelayTier tier : DelayTier.ALL) {
                tiers.add(tier.name());
                arguments.put(tier.name(), tierArguments(tier));
            }
        }
    }

    /** Whether it is this instance's job to declare the queue. Any thread may ask. */
    boolean owns(String queue) {
        return arguments.containsKey(queue);
    }

    void declareAll() throws IOException {
        for (String exchange : ExchangeNames.ALL) {
            declareExchange(channel(), exchange);
        }
        for (String queue : arguments.keySet()) {
            declare(queue);
        }
    }

    static void declareExchange(Channel channel, String exchange) throws IOException {
        channel.exchangeDeclare(exchange, BuiltinExchangeType.FANOUT, true);
    }

    boolean replicatesRecordQueues() {
        return "quorum".equals(recordQueue.get(TYPE));
    }

    /**
     * Declares a queue of final records for this process alone. It is durable, because 4.3 refuses other shared queues,
     * and not exclusive, so that it outlives a connection.
     */
    void declareRecordQueue(Channel own, String queue) throws IOException {
        own.queueDeclare(queue, true, false, false, recordQueue);
    }

    /** Makes sure that the queue exists. Returns the number of messages that wait in it, or none while its node is down. */
    OptionalLong declare(String queue) throws IOException {
        RefusalBackOff backOff = backOffs.computeIfAbsent(queue, name -> new RefusalBackOff("the queue " + name));
        if (backOff.isWaiting()) {
            return OptionalLong.empty();
        }
        // No later round makes up for a tier, and as a quorum queue it does not depend on one node.
        boolean tier = tiers.contains(queue);
        try {
            long depth =
                    findOrCreate(queue, tier ? TIER_ANSWER_LIMIT : backOff.isRefused() ? Duration.ZERO : ANSWER_LIMIT);
            backOff.succeeded();
            return OptionalLong.of(depth);
        } catch (IOException e) {
            boolean passes = e instanceof QueueFinder.UnreachableException
                    || QueueFinder.notFound(e).isPresent();
            if (!passes || tier) {
                throw e;
            }
            backOff.refused(e);
            return OptionalLong.empty();
        }
    }

    private long findOrCreate(String queue, Duration patience) throws IOException {
        Optional<AMQP.Queue.DeclareOk> found = finder.find(queue, patience);
        if (found.isEmpty()) {
            channel().queueDeclare(queue, true, false, false, arguments.getOrDefault(queue, workQueue));
        }
        if (tiers.contains(queue)) {
            declareExchange(channel(), queue);
            channel().queueBind(queue, queue, "");
        }
        return found.map(AMQP.Queue.DeclareOk::getMessageCount).orElse(0);
    }

    /** Throws while the queue's node is down. */
    QueueState inspect(String queue) throws IOException {
        AMQP.Queue.DeclareOk found = finder.find(queue, ANSWER_LIMIT).orElse(null);
        if (found == null) {
            return QueueState.MISSING;
        }
        if (found.getConsumerCount() > 0) {
            return QueueState.SERVED;
        }
        return found.getMessageCount() > 0 ? QueueState.UNATTENDED : QueueState.IDLE;
    }

    void deleteOrLetExpire(String queue) {
        try {
            channel().queueDelete(queue);
        } catch (IOException e) {
            log.debug("{} could not be deleted, and is left to expire", queue);
        }
    }

    private static Map<String, Object> tierArguments(DelayTier tier) {
        return Map.of(
                TYPE,
                "quorum",
                "x-message-ttl",
                tier.millis(),
                "x-dead-letter-exchange",
                "",
                "x-dead-letter-strategy",
                "at-least-once",
                "x-overflow",
                "reject-publish");
    }

    /** A refusal closes the channel, so declarations have one of their own. */
    private Channel channel() throws IOException {
        if (channel == null || !channel.isOpen()) {
            channel = connection.createChannel();
        }
        return channel;
    }
}
