package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.BuiltinExchangeType;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ShutdownSignalException;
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
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Declares queues, and uses one that exists as it is. Only the supervisor's thread declares. */
final class TopologyDeclarer {

    private static final String TYPE = "x-queue-type";

    private static final Duration REPLY_EXPIRY = Duration.ofMinutes(5);

    private static final Pattern UNREACHABLE =
            Pattern.compile("is down or inaccessible|is stopped by supervisor|has crashed|due to timeout");

    private final Connection connection;
    private final Map<String, Map<String, Object>> arguments = new LinkedHashMap<>();
    private final Set<String> tiers = new HashSet<>();
    private final Map<String, Object> workQueue;
    private final Map<String, Object> replyQueue;
    private final Map<String, RefusalBackOff> backOffs = new HashMap<>();
    private @Nullable Channel channel;

    TopologyDeclarer(Connection connection, RabbitOptions options) {
        this.connection = connection;
        // From 4.0 the default limit drops a message after 20 deliveries. 3.x does not know -1 for "no limit".
        workQueue = options.quorum()
                ? Map.of(TYPE, "quorum", "x-delivery-limit", Integer.MAX_VALUE)
                : Map.of(TYPE, "classic");
        // A quorum queue outlives its node. RabbitMQ advises against short-lived ones, so a command's is classic.
        replyQueue = new HashMap<>(options.command() ? Map.of(TYPE, "classic") : workQueue);
        replyQueue.put("x-expires", REPLY_EXPIRY.toMillis());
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

    /** Durable, because 4.3 refuses other shared queues; not exclusive, so that it outlives a connection. */
    void declareReplyQueue(Channel own, String queue) throws IOException {
        own.queueDeclare(queue, true, false, false, replyQueue);
    }

    /** Makes sure that the queue exists. Returns the number of messages that wait in it, or none while its node is down. */
    OptionalLong declare(String queue) throws IOException {
        RefusalBackOff backOff = backOffs.computeIfAbsent(queue, name -> new RefusalBackOff("the queue " + name));
        if (backOff.isWaiting()) {
            return OptionalLong.empty();
        }
        try {
            long depth = findOrCreate(queue);
            backOff.succeeded();
            return OptionalLong.of(depth);
        } catch (IOException e) {
            if (notFound(e).isEmpty()) {
                throw e;
            }
            backOff.refused(e);
            return OptionalLong.empty();
        }
    }

    private long findOrCreate(String queue) throws IOException {
        long depth = 0;
        try {
            depth = channel().queueDeclarePassive(queue).getMessageCount();
        } catch (IOException e) {
            if (notFound(e).isEmpty()) {
                throw e;
            }
            channel().queueDeclare(queue, true, false, false, arguments.getOrDefault(queue, workQueue));
        }
        if (tiers.contains(queue)) {
            declareExchange(channel(), queue);
            channel().queueBind(queue, queue, "");
        }
        return depth;
    }

    QueueState inspect(String queue) throws IOException {
        try {
            AMQP.Queue.DeclareOk found = channel().queueDeclarePassive(queue);
            if (found.getConsumerCount() > 0) {
                return QueueState.SERVED;
            }
            return found.getMessageCount() > 0 ? QueueState.UNATTENDED : QueueState.IDLE;
        } catch (IOException e) {
            if (isMissing(e)) {
                return QueueState.MISSING;
            }
            throw e;
        }
    }

    void delete(String queue) throws IOException {
        channel().queueDelete(queue);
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

    /** The broker has one code for a queue that does not exist and for one whose node is down. Only the text differs. */
    private static boolean isMissing(IOException e) {
        return notFound(e).filter(UNREACHABLE.asPredicate().negate()).isPresent();
    }

    private static Optional<String> notFound(IOException e) {
        return e.getCause() instanceof ShutdownSignalException signal
                        && signal.getReason() instanceof AMQP.Channel.Close close
                        && close.getReplyCode() == AMQP.NOT_FOUND
                ? Optional.of(close.getReplyText())
                : Optional.empty();
    }
}
