package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.operation.contract.PayloadSchema;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/** Every input gives a result or a clear refusal. Valid documents are damaged at random, since noise alone gets nowhere. */
class FuzzTest {

    private static final JsonNode PARTS = json("""
            [null, true, 0, -1, 1.5, 1e999999999, 99999999999999999999, '', 'x', '{{', '{{a[}}', '$.', '$.steps', '{{steps.a.output[99999999999]}}',
             '{{steps.t.output}}', '{{current.a}}', '{{error}}', 'PT1S', 'continue', '(', '[', 'foreach', 'if', 'fork_join', 'switch', 'steps', 'wait',
             'alpha', 'matches', 'between', 'before', 'array', 'object', 'file', 'money', [], {}, [[]], [1, 'a'], {'$literal': 1}, {'service': 'beta'},
             {'_descriptor': true}, {'_descriptor': true, 'offloaded': 'json', 'content': '{'}, {'schema': {'$ref': '#'}}, {'type': 'array', 'items': {}}]""");

    private static final JsonNode MESSAGE = json("""
            {'workflow_id': 'w', 'tenant_id': 1, 'current_step': 'a', 'cookbook': {'timeout_ms': 5000, 'output': {'v': '{{steps.a.output}}'},
              'api_input': {'list': [1, {'a': 2}], 's': 'text'}, 'steps': [
              {'step_id': 'a', 'service': 'alpha', 'operation': 'add', 'input': {'a': '$.list[0]'}, 'retry': {'max_attempts': 2, 'multiplier': 2}, 'timeout_ms': 50000},
              {'type': 'if', 'condition': {'and': [{'field': 's', 'operator': 'like', 'value': 't%'}, {'not': {'field': 'list[0]', 'operator': 'between', 'value': [2, 3]}}]},
               'then': [{'step_id': 't', 'service': 'beta', 'operation': 'login', 'input': {'password': '<{{s}}>'}}]},
              {'type': 'switch', 'field': 's', 'cases': {'text': {'service': 'beta', 'operation': 'measure', 'input': {'file': 'x', 'content': 'y'}}}, 'default': {'service': 'alpha'}},
              {'type': 'foreach', 'items': 'list', 'as': 'it', 'concurrency': 2, 'body': [
                {'type': 'fork_join', 'parallel': [{'service': 'alpha'}, {'service': 'beta', 'mutates': true}], 'join': {'strategy': 'merge', 'service': 'beta'}}]}]}}""");

    private static final JsonNode CONTRACTS = json("""
            {'operations': {'order': {'endpoint': '/o/{id}', 'method': 'PUT', 'timeout_ms': 5, 'retry': {'delay_ms': 1}, 'sensitive_input_fields': ['id'],
              'input': {'id': {'type': 'string', 'pattern': 'a+', 'minLength': 1, 'enum': ['a'], 'fallback': 'a'}, 'total': 'money',
                        'lines': {'type': 'array', 'items': {'type': 'object', 'properties': {'qty': {'type': 'integer', 'min': 1, 'default': 1}}}}},
              'output': {'schema': {'type': 'object', 'properties': {'at': {'type': 'string', 'format': 'date-time'}}, 'required': ['at']}}}}}""");

    @Property(seed = "21", tries = 3000)
    void aDamagedMessageGivesExactlyOneRecordThatNamesItsFault(@ForAll long seed) {
        EngineFixture simulation = new EngineFixture();
        simulation.gateOpen = true;
        simulation.send(damaged(MESSAGE, new Random(seed)));

        assertThat(simulation.records(Duration.ofDays(400))).singleElement().satisfies(FuzzTest::isClear);
    }

    @Property(seed = "22", tries = 500)
    void damagedBytesGiveExactlyOneRecord(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] bytes = Json.bytes(MESSAGE);
        for (int n = random.nextInt(3); n >= 0; n--) {
            bytes[random.nextInt(random.nextBoolean() ? 4 : bytes.length)] =
                    (byte) (random.nextBoolean() ? 0 : random.nextInt());
        }
        EngineFixture simulation = new EngineFixture();
        simulation.send(QueueNames.INIT, bytes);

        isClear(simulation.record());
    }

    @Property(seed = "23", tries = 3000)
    void anyTextIsAPathThatReadsBackTheSameOrNoPath(@ForAll long seed) {
        Random random = new Random(seed);
        String text = random.ints(random.nextInt(9), 0, 12)
                .mapToObj(n -> "a0.[]'\"\\ é-}".substring(n, n + 1))
                .collect(Collectors.joining());

        Reference.parse(text).ifPresent(path -> {
            String quoted = path.segments().stream().map(Reference::quote).collect(Collectors.joining());
            assertThat(Reference.parse(quoted).orElseThrow().segments()).isEqualTo(path.segments());
            assertThat(JsonTemplate.of(StringNode.valueOf("{{" + text + "}}"))).isEqualTo(new JsonTemplate.Whole(path));
        });
    }

    @Property(seed = "24", tries = 1500)
    void aDamagedContractIsRefusedByPlaceOrValidatesAnyValue(@ForAll long seed) {
        Random random = new Random(seed);
        List<Contract> contracts;
        try {
            contracts = OperationsFileReader.read(damaged(CONTRACTS, random), name -> Optional.empty());
        } catch (SetupException e) {
            assertThat(e.problems()).isNotEmpty().allMatch(problem -> problem.contains("operations.json"));
            return;
        }
        JsonNode value = damaged(
                json(
                        "{'id':'a','at':'2026-01-01T00:00:00Z','total':{'amount':1,'currency':'EUR'},'lines':[{'qty':2}]}"),
                random);
        for (Contract contract : contracts) {
            for (PayloadSchema shape : List.of(contract.input(), contract.output())) {
                assertThat(shape.validate(shape.complete(value)))
                        .noneMatch(fault -> fault.message().isBlank());
            }
        }
    }

    /** A bug of ours would show as the last-resort record, or as an exception in a handler that throws none. */
    private static void isClear(JsonNode record) {
        assertThat(record.path("error").asString("")).doesNotContain("Exception", "could not be processed");
    }

    private static JsonNode damaged(JsonNode valid, Random random) {
        JsonNode copy = valid.deepCopy();
        for (int n = random.nextInt(3); n >= 0; n--) {
            List<JsonNode> containers =
                    containers(copy).filter(each -> !each.isEmpty()).toList();
            if (containers.isEmpty()) {
                break;
            }
            JsonNode target = containers.get(random.nextInt(containers.size()));
            JsonNode part = PARTS.get(random.nextInt(PARTS.size())).deepCopy();
            int at = random.nextInt(target.size());
            if (target instanceof ArrayNode array) {
                array.set(at, part);
            } else if (random.nextInt(5) == 0) {
                ((ObjectNode) target).remove(List.copyOf(target.propertyNames()).get(at));
            } else {
                ((ObjectNode) target).set(List.copyOf(target.propertyNames()).get(at), part);
            }
        }
        return copy;
    }

    private static Stream<JsonNode> containers(JsonNode value) {
        return value.isContainer()
                ? Stream.concat(Stream.of(value), value.valueStream().flatMap(FuzzTest::containers))
                : Stream.empty();
    }
}
