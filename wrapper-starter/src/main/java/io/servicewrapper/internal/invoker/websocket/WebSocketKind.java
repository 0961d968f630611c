package io.servicewrapper.internal.invoker.websocket;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.invoker.external.EndpointAddress;
import io.servicewrapper.internal.invoker.external.ExternalKind;
import io.servicewrapper.internal.invoker.external.ExternalSpec;
import io.servicewrapper.internal.invoker.external.HeaderTemplate;
import io.servicewrapper.internal.invoker.external.JsonMapping;
import io.servicewrapper.internal.invoker.http.IdHeaders;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.port.TraceSpan;
import io.servicewrapper.internal.support.Json;
import java.util.Collection;
import okhttp3.Credentials;
import okhttp3.HttpUrl;
import okhttp3.Request;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.StringNode;

/** Sends one message and returns the first reply. */
public final class WebSocketKind implements ExternalKind, AutoCloseable {
    private static final int DEFAULT_MESSAGE_BYTES = 4 * 1024 * 1024;
    private static final String MESSAGE = "message";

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
            WebSocketClient.Reply reply = conversations.exchange(
                    request.build(), Json.text(message.apply(input)), maxBytes, call.deadline(), address.toString());
            JsonNode json = read(reply);
            if (!json.isMissingNode()) {
                return asObject(output.apply(json));
            }
            JsonNode result = reply.text() ? ofText(reply.bytes().utf8(), output) : Json.object();
            if (!fits(result, spec.contract())) {
                throw ErrorCode.INVALID_OUTPUT.exception("The first reply to " + spec.describe(call) + " is not JSON."
                        + (reply.text()
                                ? " To take plain text, declare the output \"message\", or map \"$\" to a field."
                                : ""));
            }
            return result;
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

    /** The reply's JSON, or a missing node. */
    private static JsonNode read(WebSocketClient.Reply reply) {
        try {
            return Json.read(reply.bytes().toByteArray());
        } catch (JacksonException e) {
            return MissingNode.getInstance();
        }
    }

    /** A mapping finds plain text as the whole reply, and under the name that it has with no mapping. */
    private static JsonNode ofText(String text, JsonMapping output) {
        JsonNode whole = output.apply(StringNode.valueOf(text));
        return asObject(
                whole.isObject() && whole.isEmpty() ? output.apply(Json.object().put(MESSAGE, text)) : whole);
    }

    /** Text that no field takes is more likely an error, and must not pass for an empty output. */
    private static boolean fits(JsonNode result, Contract contract) {
        Collection<String> declared = contract.output().outline().names();
        return result.propertyNames().stream().anyMatch(name -> declared.isEmpty() || declared.contains(name));
    }

    private static JsonNode asObject(JsonNode result) {
        return result.isObject() ? result : Json.object().set(MESSAGE, result);
    }

    @Override
    public void close() {
        conversations.close();
    }
}
