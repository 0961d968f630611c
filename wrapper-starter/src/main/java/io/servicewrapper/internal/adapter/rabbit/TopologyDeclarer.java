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
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Declares queues, and uses one that exists as it is. Only the supervisor's thread declares. */
final class TopologyDeclarer {

    private static final String TYPE = "x-queue-type";

    /** Durable, because 4.3 refuses other shared queues; not exclusive, so that it outlives a connection. */
    private static final Map<String, Object> REPLY =
            Map.of(TYPE, "classic", "x-expires", Duration.ofMinutes(5).toMillis());

    private final Connection connection;
    private final Map<String, Map<String, Object>> arguments = new LinkedHashMap<>();
    private final Set<String> tiers = new HashSet<>();
    private final Map<String, Object> workQueue;
    private @Nullable Channel channel;

    TopologyDeclarer(Connection connection, RabbitOptions options) {
        this.connection = connection;
        // From 4.0 the default limit drops a message after 20 deliveries. 3.x does not know -1 for "no limit".
        workQueue = options.quorum()
                ? Map.of(TYPE, "quorum", "x-delivery-limit", Integer.MAX_VALUE)
                : Map.of(TYPE, "classic");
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
            channel().exchangeDeclare(exchange, BuiltinExchangeType.FANOUT, true);
        }
        for (String queue : arguments.keySet()) {
            declare(queue);
        }
    }

    /** Makes sure that the queue exists, and returns the number of messages that wait in it. */
    long declare(String queue) throws IOException {
        long depth = 0;
        try {
            depth = channel().queueDeclarePassive(queue).getMessageCount();
        } catch (IOException e) {
            if (!isNotFound(e)) {
                throw e;
            }
            var wanted = queue.startsWith(QueueNames.REPLY_PREFIX) ? REPLY : arguments.getOrDefault(queue, workQueue);
            channel().queueDeclare(queue, true, false, false, wanted);
        }
        if (tiers.contains(queue)) {
            channel().exchangeDeclare(queue, BuiltinExchangeType.FANOUT, true);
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
            if (isNotFound(e)) {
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

    private static boolean isNotFound(IOException e) {
        return e.getCause() instanceof ShutdownSignalException signal
                && signal.getReason() instanceof AMQP.Channel.Close close
                && close.getReplyCode() == AMQP.NOT_FOUND;
    }
}
