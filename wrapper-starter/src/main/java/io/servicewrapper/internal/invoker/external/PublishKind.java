package io.servicewrapper.internal.invoker.external;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.content.offload.ContentFieldConverter;
import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.contract.FieldMapSchemas;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.TraceSpan;
import io.servicewrapper.internal.port.UnroutableException;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** {@code publish}: one persistent JSON message to an exchange, confirmed by the broker. */
public final class PublishKind implements ExternalKind {

    private static final int MAX_NAME_BYTES = 255;

    private final Broker broker;
    private final ContentFieldConverter fields;
    private final RunLimits limits;

    public PublishKind(Broker broker, ContentFieldConverter fields, RunLimits limits) {
        this.broker = broker;
        this.fields = fields;
        this.limits = limits;
    }

    @Override
    public String type() {
        return "publish";
    }

    @Override
    public OperationInvoker invoker(ExternalSpec spec) {
        spec.keys("type", "exchange", "routing_key", "mapping");
        spec.impliesMutation();
        String exchange = name(spec, "exchange");
        Function<JsonNode, JsonNode> routingKey = routingKey(spec, exchange);
        ExternalSpec mapping = JsonMapping.section(spec);
        JsonMapping toBody = JsonMapping.input(mapping, "input");
        JsonMapping output = JsonMapping.output(mapping, "output");
        return (input, call) -> {
            String operation = spec.describe(call);
            String key = checked(routingKey.apply(input), operation);
            byte[] body = Json.bytes(fields.storeFiles(toBody.apply(input), FieldMapSchemas.ANY_VALUE.outline()));
            if (body.length > limits.messageBytes()) {
                throw limits.messageTooLarge("The message of " + operation);
            }
            BrokerMessage message = new BrokerMessage(body, call.idempotencyKey(), call.correlationId(), null)
                    .inTrace(TraceSpan.current().context());
            confirm(broker.publishTo(exchange, key, message), body.length, call, operation);
            return output.apply(Json.object().put("message_id", call.idempotencyKey()));
        };
    }

    private static String name(ExternalSpec spec, String key) {
        String name = requireNonNullElse(spec.text(key), "");
        if (JsonPathParser.isPath(spec.written(key))) {
            spec.fault(key, "would let an input choose where the message goes. Give a constant.");
        } else if (JsonSizeEstimator.utf8(name) > MAX_NAME_BYTES) {
            spec.fault(key, "is longer than " + MAX_NAME_BYTES + " bytes. Shorten it.");
        }
        return name;
    }

    private static Function<JsonNode, JsonNode> routingKey(ExternalSpec spec, String exchange) {
        // In the default exchange a key names any queue at all, those of the workflows too.
        if (JsonPathParser.isPath(spec.written("routing_key")) && !exchange.isEmpty()) {
            Reference path = JsonPathParser.intoInput(
                    spec, "routing_key", spec.written("routing_key").stringValue());
            return input -> JsonPathParser.read(input, path);
        }
        String constant = name(spec, "routing_key");
        if (exchange.isEmpty() && constant.isEmpty()) {
            spec.faultOnce("exchange", "is missing. Name an exchange, or a queue in \"routing_key\".");
        }
        return input -> StringNode.valueOf(constant);
    }

    private static String checked(JsonNode key, String operation) {
        if (!(key.isString() || key.isNumber()) || JsonSizeEstimator.utf8(Json.text(key)) > MAX_NAME_BYTES) {
            throw ErrorCode.INVALID_INPUT.exception("The routing key of " + operation + " is " + Json.kind(key)
                    + ", but must be a number, or text of at most " + MAX_NAME_BYTES + " bytes");
        }
        return Json.text(key);
    }

    private void confirm(CompletableFuture<Void> sent, int size, OperationAttempt call, String operation)
            throws InterruptedException {
        String what = "The message of " + operation;
        try {
            sent.get(Duration.between(Instant.now(), call.deadline()).toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
            throw ErrorCode.STEP_TIMEOUT.exception(what + " was not confirmed in time");
        } catch (ExecutionException e) {
            Throwable cause = requireNonNullElse(e.getCause(), e);
            ErrorCode code = cause instanceof UnroutableException
                    ? ErrorCode.UNROUTABLE
                    : size > broker.maxMessageBytes() ? ErrorCode.LIMIT_EXCEEDED : ErrorCode.BROKER_UNAVAILABLE;
            throw code.exception(what + " was not delivered. " + cause.getMessage());
        } finally {
            // A message that still waits for a connection must not go out after its step has failed.
            sent.cancel(false);
        }
    }
}
