package io.servicewrapper.internal.websocket;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.external.Address;
import io.servicewrapper.internal.external.HeaderValues;
import io.servicewrapper.internal.external.Kind;
import io.servicewrapper.internal.external.Mapping;
import io.servicewrapper.internal.external.Spec;
import io.servicewrapper.internal.failure.Code;
import io.servicewrapper.internal.http.IdHeaders;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.operation.Call;
import io.servicewrapper.internal.operation.Invoker;
import io.servicewrapper.internal.trace.Span;
import io.servicewrapper.internal.trace.TraceContext;
import okhttp3.Credentials;
import okhttp3.HttpUrl;
import okhttp3.Request;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Sends one message and returns the first reply. */
public final class WebSocketKind implements Kind, AutoCloseable {
    private static final int DEFAULT_MESSAGE_BYTES = 4 * 1024 * 1024;

    private final Conversations conversations = new Conversations();

    @Override
    public String type() {
        return "websocket";
    }

    @Override
    public Invoker invoker(Spec spec) {
        spec.keys("type", "endpoint", "headers", "mapping", "max_message_bytes");
        Address address = Address.read(spec, "endpoint", "ws");
        if (address.target().contains("{")) {
            spec.fault("endpoint", "cannot hold an input. Send it in the message or in a header.");
        }
        HeaderValues headers = new HeaderValues(spec, "headers");
        Spec mapping = Mapping.section(spec);
        Mapping message = Mapping.input(mapping, "input");
        Mapping output = Mapping.output(mapping, "output");
        int maxBytes = spec.size("max_message_bytes", DEFAULT_MESSAGE_BYTES);
        Request handshake = handshake(address);
        return (input, call) -> {
            Request.Builder request = IdHeaders.addKeysTo(handshake.newBuilder(), call)
                    .header(TraceContext.TRACEPARENT, Span.current().traceparent());
            headers.of(input, call).forEach(request::header);
            byte[] reply = conversations.exchange(
                    request.build(), Json.text(message.apply(input)), maxBytes, call.deadline(), address.toString());
            JsonNode result = output.apply(read(reply, spec, call));
            return result.isObject() ? result : Json.object().set("message", result);
        };
    }

    private static Request handshake(Address address) {
        HttpUrl origin = address.origin();
        Request.Builder request = new Request.Builder().url(origin.scheme() + "://" + address + address.target());
        if (!origin.username().isEmpty() || !origin.password().isEmpty()) {
            request.header("Authorization", Credentials.basic(origin.username(), origin.password(), UTF_8));
        }
        return request.build();
    }

    private static JsonNode read(byte[] reply, Spec spec, Call call) {
        try {
            return Json.read(reply);
        } catch (JacksonException e) {
            throw Code.INVALID_OUTPUT.exception("The first reply to " + spec.describe(call) + " is not JSON.");
        }
    }

    @Override
    public void close() {
        conversations.close();
    }
}
