package io.servicewrapper.internal.invoker.grpc;

import com.google.protobuf.DynamicMessage;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.MetadataUtils;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.port.TraceSpan;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;

/** Calls one method, with JSON in and out. */
final class GrpcCaller {
    /** What reflection told is asked again after this long, so that a server's new fields appear. */
    private static final Duration REFLECTION_LIFE = Duration.ofMinutes(1);

    private static final int REFLECTION_BYTES = 16 * 1024 * 1024;

    private record Known(ProtoMethod method, Instant until) {}

    private final GrpcChannelPool targets;
    private final String name;
    private final GrpcCallPolicy policy;
    private final int maxMessageBytes;
    private final long maxStreamBytes;
    private volatile @Nullable Known known;

    /** @param described the method, or null to ask the server */
    GrpcCaller(
            GrpcChannelPool targets,
            String name,
            @Nullable ProtoMethod described,
            GrpcCallPolicy policy,
            int maxMessageBytes,
            long maxStreamBytes) {
        this.targets = targets;
        this.name = name;
        this.policy = policy;
        this.maxMessageBytes = maxMessageBytes;
        this.maxStreamBytes = maxStreamBytes;
        known = described == null ? null : new Known(described, Instant.MAX);
    }

    /** Gives the reply, or a stream's replies under {@code messages}. */
    JsonNode call(JsonNode input, Map<String, String> metadata, OperationAttempt call) throws InterruptedException {
        Channel channel = ClientInterceptors.intercept(
                targets.next(call.deadline()), MetadataUtils.newAttachHeadersInterceptor(headers(metadata, call)));
        // One more millisecond, so that the step's time is up whenever the call's is.
        CallOptions options = CallOptions.DEFAULT.withDeadlineAfter(
                call.deadline().toEpochMilli() - System.currentTimeMillis() + 1, TimeUnit.MILLISECONDS);
        try {
            ProtoMethod method = method(new GrpcExchange(channel, options.withMaxInboundMessageSize(REFLECTION_BYTES)));
            CallOptions sending = policy.gzip() ? options.withCompression("gzip") : options;
            return exchange(
                    method, input, new GrpcExchange(channel, sending.withMaxInboundMessageSize(maxMessageBytes)));
        } catch (StatusRuntimeException e) {
            if (Thread.interrupted()) {
                throw new InterruptedException("The call to " + name + " was interrupted");
            }
            FailureException failure =
                    new FailureException(GrpcStatusMapper.failure(e.getStatus(), name, call.deadline(), policy));
            throw GrpcStatusMapper.lostItsConnection(e.getStatus()) ? failure.unanswered() : failure;
        }
    }

    private static Metadata headers(Map<String, String> given, OperationAttempt call) {
        Map<String, String> all = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        all.put("idempotency-key", call.idempotencyKey());
        call.undoneKey().ifPresent(key -> all.put("x-undone-idempotency-key", key));
        all.put(TraceContext.TRACEPARENT, TraceSpan.current().traceparent());
        all.putAll(given);
        Metadata headers = new Metadata();
        all.forEach((key, value) -> headers.put(Metadata.Key.of(key, Metadata.ASCII_STRING_MARSHALLER), value));
        return headers;
    }

    private ProtoMethod method(GrpcExchange exchange) {
        Known current = known;
        if (current == null || Instant.now().isAfter(current.until())) {
            try {
                current = new Known(
                        ProtoDescriptorSet.method(
                                name, GrpcReflectionClient.filesOf(name.substring(0, name.indexOf('/')), exchange)),
                        Instant.now().plus(REFLECTION_LIFE));
            } catch (ProtoDescriptorSet.Unusable e) {
                throw Status.UNIMPLEMENTED.withDescription(e.getMessage()).asRuntimeException();
            }
            known = current;
        }
        return current.method();
    }

    private JsonNode exchange(ProtoMethod method, JsonNode input, GrpcExchange exchange) {
        DynamicMessage request = method.request(input);
        if (request.getSerializedSize() > maxMessageBytes) {
            throw ErrorCode.LIMIT_EXCEEDED.exception("The request for " + name + " is larger than " + maxMessageBytes
                    + " bytes. Raise external.max_message_bytes.");
        }
        ArrayNode replies = Json.array();
        AtomicLong bytes = new AtomicLong();
        exchange.call(name, request, method.replyType(), message -> {
            JsonNode reply = method.reply(message);
            if (bytes.addAndGet(1 + JsonSizeEstimator.of(reply, maxStreamBytes)) > maxStreamBytes) {
                throw ErrorCode.LIMIT_EXCEEDED.exception("The replies of " + name + " are larger than " + maxStreamBytes
                        + " bytes. Ask for less, or raise wrapper.limits.input-size.");
            }
            replies.add(reply);
        });
        if (method.streams()) {
            return Json.object().set("messages", replies);
        }
        if (replies.size() != 1) {
            throw ErrorCode.INVALID_OUTPUT.exception(name + " gave " + replies.size() + " replies, but is described as"
                    + " unary. Check that the descriptors are the server's.");
        }
        return replies.get(0);
    }
}
