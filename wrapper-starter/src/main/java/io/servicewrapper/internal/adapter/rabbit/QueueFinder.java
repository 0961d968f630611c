package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Command;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ShutdownSignalException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Looks up queues, and waits only briefly for each. While a classic queue's node is down, RabbitMQ 3 refuses a call about
 * it at once, but 4.2 holds the call and its channel for a minute. Such a look-up stays open, and a later one takes its
 * answer. Only the supervisor's thread looks up.
 */
final class QueueFinder {

    /** The broker has not answered yet, or has said that the queue is out of reach. */
    static final class UnreachableException extends IOException {
        private static final long serialVersionUID = 1L;

        UnreachableException(String reason) {
            super(reason);
        }
    }

    private static final long ANSWER_LIFE_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** The broker has one code for a queue that does not exist and for one whose node is down. Only the text differs. */
    private static final Pattern UNREACHABLE = Pattern.compile(
            "is down or inaccessible|is stopped by supervisor|has crashed|due to timeout|may be stopping");

    private record LookUp(Channel channel, CompletableFuture<Command> answer, CompletableFuture<Long> answeredAt) {
        boolean isStale() {
            return answeredAt.isDone() && System.nanoTime() - answeredAt.join() > ANSWER_LIFE_NANOS;
        }
    }

    private final Connection connection;
    private final Map<String, LookUp> open = new HashMap<>();
    private @Nullable Channel spare;

    QueueFinder(Connection connection) {
        this.connection = connection;
    }

    /**
     * The queue's counts, or none if it does not exist.
     *
     * @param patience how long to wait, unless an earlier look-up of this queue has waited already
     * @throws UnreachableException if neither is known
     */
    Optional<AMQP.Queue.DeclareOk> find(String queue, Duration patience) throws IOException {
        for (var each : List.copyOf(open.entrySet())) {
            if (each.getValue().isStale()) {
                end(each.getKey(), each.getValue());
            }
        }
        LookUp earlier = open.get(queue);
        LookUp lookUp = earlier == null ? begin(queue) : earlier;
        try {
            Command answer = lookUp.answer().get(earlier == null ? patience.toNanos() : 0, TimeUnit.NANOSECONDS);
            end(queue, lookUp);
            return Optional.of((AMQP.Queue.DeclareOk) answer.getMethod());
        } catch (TimeoutException e) {
            throw new UnreachableException("it gives no answer, as when the queue's node is down");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException(e);
        } catch (ExecutionException e) {
            end(queue, lookUp);
            String text = notFound(e).orElseThrow(() -> new IOException(e.getCause()));
            if (UNREACHABLE.matcher(text).find()) {
                throw new UnreachableException(text);
            }
            return Optional.empty();
        }
    }

    /** The broker's text, if it has closed a channel over a queue that is missing or out of reach. */
    static Optional<String> notFound(Exception e) {
        return e.getCause() instanceof ShutdownSignalException signal
                        && signal.getReason() instanceof AMQP.Channel.Close close
                        && close.getReplyCode() == AMQP.NOT_FOUND
                ? Optional.of(close.getReplyText())
                : Optional.empty();
    }

    private LookUp begin(String queue) throws IOException {
        Channel channel = spare != null && spare.isOpen() ? spare : connection.createChannel();
        spare = null;
        CompletableFuture<Command> answer = channel.asyncCompletableRpc(
                new AMQP.Queue.Declare.Builder().queue(queue).passive().build());
        var lookUp = new LookUp(channel, answer, answer.handle((found, refusal) -> System.nanoTime()));
        open.put(queue, lookUp);
        return lookUp;
    }

    private void end(String queue, LookUp answered) throws IOException {
        open.remove(queue);
        if (spare != null && spare.isOpen()) {
            answered.channel().abort();
        } else {
            spare = answered.channel();
        }
    }
}
