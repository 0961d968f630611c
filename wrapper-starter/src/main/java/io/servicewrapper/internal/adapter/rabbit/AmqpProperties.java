package io.servicewrapper.internal.adapter.rabbit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.rabbitmq.client.AMQP.BasicProperties;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.TraceContext;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Translates between the port's messages and AMQP properties. */
final class AmqpProperties {

    static final int MAX_SHORT_STRING_BYTES = 255;

    private static final int TRANSIENT = 1;
    private static final int PERSISTENT = 2;

    /** The broker's own bookkeeping, the headers that would send a copy to more queues, and our old marks. */
    private static final Pattern NOT_COPIED = Pattern.compile(
            "x-death|x-(first|last)-death-.*|x-(delivery|acquired)-count|B?CC|" + DeliveryHeaders.PREFIX + ".*");

    private AmqpProperties() {}

    static BasicProperties of(BrokerMessage message, DeliveryHeaders marks) {
        Map<String, Object> headers = marks.toHeaders();
        TraceContext trace = message.trace();
        if (trace != null) {
            headers = new HashMap<>(headers);
            headers.putAll(trace.headers());
        }
        return new BasicProperties.Builder()
                .contentType("application/json")
                .deliveryMode(PERSISTENT)
                .messageId(ifItFits(message.id()))
                .correlationId(ifItFits(message.correlationId()))
                .replyTo(ifItFits(message.replyTo()))
                .headers(headers.isEmpty() ? null : headers)
                .build();
    }

    static BasicProperties unstored(BrokerMessage message) {
        return of(message, DeliveryHeaders.NONE)
                .builder()
                .deliveryMode(TRANSIENT)
                .build();
    }

    static BrokerMessage toMessage(BasicProperties properties, byte[] body) {
        Map<String, Object> headers = properties.getHeaders();
        TraceContext trace = headers == null ? null : TraceContext.read(name -> text(headers.get(name)));
        return new BrokerMessage(
                body, properties.getMessageId(), properties.getCorrelationId(), properties.getReplyTo(), trace);
    }

    /** Some clients send a header's text as bytes. */
    private static @Nullable String text(@Nullable Object header) {
        return header instanceof byte[] bytes ? new String(bytes, UTF_8) : Objects.toString(header, null);
    }

    /** The properties for a copy of a received message. Only ours are kept if they would not all fit one frame. */
    static BasicProperties copy(BasicProperties original, DeliveryHeaders marks, int frameMax) {
        var headers = new HashMap<String, Object>(requireNonNullElse(original.getHeaders(), Map.of()));
        headers.keySet().removeIf(NOT_COPIED.asMatchPredicate());
        headers.putAll(marks.toHeaders());
        // The broker refuses another user's id, and an expiry would cut a delay short.
        BasicProperties copy = original.builder()
                .headers(headers)
                .deliveryMode(PERSISTENT)
                .userId(null)
                .expiration(null)
                .build();
        return fitsFrame(copy, frameMax) ? copy : of(toMessage(original, new byte[0]), marks);
    }

    static boolean fitsShortString(String text) {
        return text.length() <= MAX_SHORT_STRING_BYTES / 3 || text.getBytes(UTF_8).length <= MAX_SHORT_STRING_BYTES;
    }

    private static @Nullable String ifItFits(@Nullable String text) {
        return text != null && fitsShortString(text) ? text : null;
    }

    private static boolean fitsFrame(BasicProperties properties, int frameMax) {
        // A delay tier adds its own headers on the way back.
        int roomForDeadLettering = 2_048;
        try {
            int size = properties.toFrame(0, 0).size();
            return frameMax == 0 || size + roomForDeadLettering <= frameMax;
        } catch (IOException | IllegalArgumentException cannotBeEncoded) {
            return false;
        }
    }
}
