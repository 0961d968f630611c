package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.ShutdownSignalException;
import io.servicewrapper.internal.port.BrokerException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The broker's {@code max_message_size}, which it tells only by closing the channel of a larger message. */
final class BrokerSizeLimit {

    private static final Pattern REFUSAL = Pattern.compile("message size \\d+ is larger than .*max size (\\d{1,9})");

    private volatile int bytes = Integer.MAX_VALUE;

    int bytes() {
        return bytes;
    }

    /** Returns whether the channel was closed for a message's size. */
    boolean learnFrom(@Nullable ShutdownSignalException signal) {
        if (signal != null && signal.getReason() instanceof AMQP.Channel.Close close) {
            Matcher refusal = REFUSAL.matcher(close.getReplyText());
            if (refusal.find()) {
                bytes = Integer.parseInt(refusal.group(1));
                return true;
            }
        }
        return false;
    }

    BrokerException refusal(int size) {
        return new BrokerException(
                "A message of " + size + " bytes is over RabbitMQ's max_message_size of " + bytes + " bytes");
    }
}
