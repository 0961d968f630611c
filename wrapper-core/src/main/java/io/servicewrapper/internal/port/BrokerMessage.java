package io.servicewrapper.internal.port;

import org.jspecify.annotations.Nullable;

/** A JSON message with the AMQP properties that matter to a run. */
@SuppressWarnings("ArrayRecordComponent") // Bodies are large, and nobody changes them.
public record BrokerMessage(
        byte[] body,
        @Nullable String id,
        @Nullable String correlationId,
        @Nullable String replyTo,
        @Nullable TraceContext trace) {
    public BrokerMessage(byte[] body, @Nullable String id, @Nullable String correlationId, @Nullable String replyTo) {
        this(body, id, correlationId, replyTo, null);
    }

    public BrokerMessage inTrace(@Nullable TraceContext context) {
        return new BrokerMessage(body, id, correlationId, replyTo, context);
    }
}
