package io.servicewrapper.internal.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.UnroutableException;
import java.time.Clock;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * A message that starts or replays a run, and the queue that it goes to.
 *
 * @param message as it goes to {@code workflow.init}
 * @param service that of the first step, if the message is to go straight there
 */
record FirstMessage(BrokerMessage message, @Nullable String service, Clock clock) {

    /** If the service's queue is gone, the run takes the usual way, where its step's own rules deal with that. */
    CompletableFuture<Void> publish(Broker broker, @Nullable String replyTo) {
        BrokerMessage plain = with(message.body(), replyTo);
        if (service == null) {
            return broker.publish(QueueNames.INIT, plain);
        }
        return broker.publish(QueueNames.of(service), with(pickedUpNow(), replyTo))
                .exceptionallyCompose(error -> isUnroutable(error)
                        ? broker.publish(QueueNames.INIT, plain)
                        : CompletableFuture.failedFuture(error));
    }

    /** The body with the time from which its deadline counts. */
    private byte[] pickedUpNow() {
        return withField(message.body(), MessageEnvelope.PICKED_UP_AT, Long.toString(clock.millis()));
    }

    /** The field is put in place of the closing brace, to save writing the body again. */
    static byte[] withField(byte[] body, String name, String json) {
        byte[] end = (",\"" + name + "\":" + json + "}").getBytes(UTF_8);
        byte[] stamped = Arrays.copyOf(body, body.length - 1 + end.length);
        System.arraycopy(end, 0, stamped, body.length - 1, end.length);
        return stamped;
    }

    private BrokerMessage with(byte[] body, @Nullable String replyTo) {
        return new BrokerMessage(body, message.id(), message.correlationId(), replyTo, message.trace());
    }

    private static boolean isUnroutable(Throwable error) {
        return (error instanceof CompletionException ? error.getCause() : error) instanceof UnroutableException;
    }
}
