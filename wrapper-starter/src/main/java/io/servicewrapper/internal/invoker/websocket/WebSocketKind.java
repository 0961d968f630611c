package io.servicewrapper.internal.invoker.websocket;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.invoker.external.EndpointAddress;
import io.servicewrapper.internal.invoker.external.ExternalKind;
import io.servicewrapper.internal.invoker.external.ExternalSpec;
import io.servicewrapper.internal.invoker.external.HeaderTemplate;
import io.servicewrapper.internal.invoker.external.JsonMapping;
import io.servicewrapper.internal.invoker.http.IdHeaders;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.port.TraceSpan;
import io.servicewrapper.internal.support.Json;
import okhttp3.Credentials;
import okhttp3.HttpUrl;
import okhttp3.Request;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Sends one message and returns the first reply. */
public final class WebSocketKind implements ExternalKind, AutoCloseable {
    private static final int DEFAULT_MESSAGE_BYTES = 4 * 1024 * 1024;

    private final WebSocketClient conversations = new WebSocketClient();

    @Override
    public String type() {
        return "websocket";
    }

    @Override
    public OperationInvoker invoker(ExternalSpec spec) {
        spec.keys("type", "endpoint", "headers", "mapping", "max_message_bytes");
        EndpointAddress address = EndpointAddress.read(spec, "endpoint", "ws");
        if (address.target().contains("{")) {
            spec.fault("endpoint", "cannot hold an input. Send it in the message or in a header.");
        }
        HeaderTemplate headers = new HeaderTemplate(spec, "headers");
        ExternalSpec mapping = JsonMapping.section(spec);
        JsonMapping message = JsonMapping.input(mapping, "input");
        JsonMapping output = JsonMapping.output(mapping, "output");
        int maxBytes = spec.size("max_message_bytes", DEFAULT_MESSAGE_BYTES);
        Request handshake = handshake(address);
        return (input, call) -> {
            Request.Builder request = IdHeaders.addKeysTo(handshake.newBuilder(), call)
                    .header(TraceContext.TRACEPARENT, TraceSpan.current().traceparent());
            headers.of(input, call).forEach(request::header);
            byte[] reply = conversations.exchange(
                    request.build(), Json.text(message.apply(input)), maxBytes, call.deadline(), address.toString());
            JsonNode result = output.apply(read(reply, spec, call));
            return result.isObject() ? result : Json.object().set("message", result);
        };
    }

    private static Request handshake(EndpointAddress address) {
        HttpUrl origin = address.origin();
        Request.Builder request = new Request.Builder().url(origin.scheme() + "://" + address + address.target());
        if (!origin.username().isEmpty() || !origin.password().isEmpty()) {
            request.header("Authorization", Credentials.basic(origin.username(), origin.password(), UTF_8));
        }
        return request.build();
    }

    private static JsonNode read(byte[] reply, ExternalSpec spec, OperationAttempt call) {
        try {
            return Json.read(reply);
        } catch (JacksonException e) {
            throw ErrorCode.INVALID_OUTPUT.exception("The first reply to " + spec.describe(call) + " is not JSON.");
        }
    }

    @Override
    public void close() {
        conversations.close();
    }
}
