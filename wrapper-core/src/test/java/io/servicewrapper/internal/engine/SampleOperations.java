package io.servicewrapper.internal.engine;

import io.servicewrapper.Content;
import io.servicewrapper.OperationException;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.support.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.POJONode;

/** The operations that every simulated service has. */
final class SampleOperations {

    static final List<Contract> CONTRACTS =
            OperationsFileReader.read(EngineFixture.json("""
            {'operations': {
              'echo': {'default': true}, 'who': {}, 'fail': {}, 'flaky': {}, 'repeat': {}, 'shaky': {}, 'gate': {}, 'rows': {}, 'throw': {},
              'read': {'mutates': false}, 'write': {'mutates': true}, 'undo': {'mutates': true},
              'book': {'mutates': true, 'output': {'count': 'number'}},
              'measure': {'input': {'string': 'string', 'content': 'content', 'file': 'file'}},
              'patient': {'retry': {'max_attempts': 5, 'delay_ms': 10}},
              'leak': {'sensitive_input_fields': ['text']},
              'login': {'sensitive_input_fields': ['password']},
              'add': {'input': {'a': {'type': 'number', 'required': true}, 'b': {'type': 'number', 'default': 10}}}}}
            """), name -> Optional.empty());

    private final Map<String, Integer> tries = new HashMap<>();

    JsonNode handle(String operation, JsonNode input, OperationAttempt call, boolean gateOpen) {
        return switch (operation) {
            case "who" -> Json.object().put("service", call.service());
            case "add" ->
                Json.object()
                        .put(
                                "sum",
                                input.path("a").intValue(0) + input.path("b").intValue(0));
            case "repeat" ->
                Json.object()
                        .put(
                                "text",
                                input.path("text")
                                        .stringValue()
                                        .repeat(input.path("times").intValue()));
            case "rows" -> {
                ArrayNode rows = Json.array();
                IntStream.range(0, input.path("count").intValue())
                        .forEach(n -> rows.addObject()
                                .put("n", n)
                                .put("pad", "x".repeat(input.path("width").asInt(0))));
                yield Json.object().set("rows", rows);
            }
            case "measure" ->
                Json.object()
                        .put(
                                "length",
                                input.valueStream()
                                        .mapToInt(SampleOperations::length)
                                        .sum());
            case "shaky" -> {
                if (call.attempt() == 1) {
                    throw new OperationException(503, "SHAKY", "once more");
                }
                yield input;
            }
            case "gate" -> {
                if (!gateOpen) {
                    throw new OperationException(409, "CLOSED", "not now");
                }
                yield input;
            }
            case "login" -> {
                if (!gateOpen) {
                    throw new OperationException(403, "DENIED", "x".repeat(290) + input + " is wrong");
                }
                yield input;
            }
            case "throw", "leak" ->
                throw new IllegalStateException(input.path("text")
                        .stringValue()
                        .repeat(input.path("times").asInt(1)));
            case "fail", "patient" ->
                throw new OperationException(
                        input.path("status").asInt(409), input.path("code").asString("NO"), "refused");
            case "flaky" -> {
                int count = tries.merge(call.idempotencyKey(), 1, Integer::sum);
                if (count <= input.path("failures").intValue()) {
                    throw new OperationException(input.path("status").asInt(503), "FLAKY", "not yet");
                }
                yield Json.object().put("tries", count);
            }
            default -> input;
        };
    }

    private static int length(JsonNode value) {
        return value instanceof POJONode file
                ? ((Content) file.getPojo()).bytes().length
                : Json.text(value).length();
    }
}
