package io.servicewrapper.internal.operation.contract;

import static io.servicewrapper.internal.operation.contract.FieldMapTest.json;
import static io.servicewrapper.internal.operation.contract.FieldMapTest.paths;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import io.servicewrapper.internal.cookbook.RetryRule;
import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OperationsFileReaderTest {
    private static final Map<String, String> FILES = Map.of(
            "schemas/order.json", """
            {'type': 'object', 'required': ['id'], 'additionalProperties': false, 'dependentRequired': {'at': ['zone']},
             'properties': {'id': {}, 'at': {'format': 'date'}, 'lines': {'items': {'$ref': 'line.json'}}}}""",
            "schemas/line.json", """
            {'required': ['sku'], 'properties': {'qty': {'$ref': '#/$defs/qty'}, 'part': {'$ref': '#'}},
             '$defs': {'qty': {'type': 'number', 'multipleOf': 0.1, 'default': 1}}}""");

    private static List<Contract> read(String operations) {
        return OperationsFileReader.read(
                json("{'operations': " + operations + "}"),
                name -> Optional.ofNullable(FILES.get(name)).map(FieldMapTest::json));
    }

    @Test
    void anEntryIsReadWithAllItsKeys() {
        Contract contract = read("""
                {'a': {'description': '${HOME}', 'handler': 'x.y', 'endpoint': '/a', 'method': 'put', 'default': true,
                  'mutates': true, 'resource_type': 'note', 'cache_ttl': 5, 'timeout_ms': 50, 'retry': {'max_attempts': 2},
                  'sensitive_input_fields': ['pin']}}""").get(0);
        assertThat(contract)
                .isEqualTo(new Contract(
                        "a",
                        "${HOME}",
                        "x.y",
                        "/a",
                        "PUT",
                        true,
                        true,
                        5L,
                        50L,
                        new RetryRule(2, null, null, null),
                        null,
                        List.of("pin"),
                        FieldMapSchemas.ANY_OBJECT,
                        FieldMapSchemas.ANY_VALUE,
                        null,
                        "PUT",
                        ApiDocumentation.NONE));
        assertThat(paths(contract.input(), "5")).containsExactly("");
        assertThat(paths(contract.output(), "5")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'inptu': {}}                                                      | Did you mean "input"?
            {'input': {'v': 'strng'}}                                          | input.v: unknown type "strng". Did you mean "string"?
            {'input': {'v': {'type': 'number', 'minimum': 1}}}                 | Did you mean "min"?
            {'input': {'v': {'type': 'number', 'min': 2, 'max': 1}}}           | input.v.min: is greater than
            {'input': {'v': {'type': 'number', 'min': 2, 'default': 1}}}       | input.v.default: breaks its own field
            {'input': {'v': {'enum': ['a'], 'fallback': 'a', 'default': 'b'}}} | input.v.default: breaks its own field
            {'input': {'v': {'type': 'string', 'enum': ['a'], 'fallback': 1}}} | input.v.fallback: breaks its own field
            {'input': {'v': {'type': 'number', 'enum': ['a']}}}                | input.v.enum[0]: breaks its own field
            {'input': {'v': {'type': 'boolean', 'pattern': 'a'}}}              | input.v.pattern: does not apply
            {'input': {'v': {'type': 'string', 'pattern': '(?=a)'}}}           | RE2
            {'input': {'v': {'street': 'string'}}}                             | input.v: has no "type"
            {'input': {'pin': 'string'}, 'sensitive_input_fields': ['pn']}     | Did you mean "pin"?
            {'input': {'api_key': 'string'}, 'sensitive_input_fields': ['apiKey']} | Did you mean "api_key"?
            {'input': {'schema': 'none.json'}}                                 | no file "none.json"
            {'input': {'schema': '../order.json'}}                             | no file inside conn-config
            {'input': {'schema': {'type': 'strng'}}}                           | no valid JSON Schema
            {'input': {'schema': {'pattern': '(?=a)'}}}                        | RE2
            {'input': {'schema': {'properties': {'a': {'$ref': '#/none'}}}}}   | cannot be compiled
            {'input': {'schema': {'$ref': '#'}}}                               | leads back to itself
            {'endpoint': 'api/a'}                                              | endpoint: must be a path
            {'method': 'FETCH'}                                                | method: must be one of
            {'mutates': 'yes'}                                                 | mutates: must be true or false
            {'external': 'rest'}                                               | external: must be an object
            5                                                                  | must be an object
            """)
    void aWrongEntryIsRefusedWithItsPlace(String entry, String message) {
        assertThatThrownBy(() -> read("{'a': " + entry + "}"))
                .isInstanceOf(SetupException.class)
                .hasMessageStartingWith("operations.json, operation \"a\": ")
                .hasMessageContaining(message);
    }

    @Test
    void allProblemsOfTheFileComeAtOnce() {
        assertThatThrownBy(() -> read("""
                        {'a': {'default': true, 'endpoint': '/u/{id}', 'timeout_ms': 0},
                         'b': {'default': true, 'endpoint': '/u/:key'}, 'c': {'endpoint': '/u/{id}', 'method': 'GET'}}"""))
                .isInstanceOfSatisfying(
                        SetupException.class, e -> assertThat(e.problems()).hasSize(2))
                .hasMessageContainingAll("timeout_ms", "is the default too");
    }

    @Test
    void aRefusalNamesTheHabitBehindIt() {
        assertThatThrownBy(() -> read("""
        {'a': {'timeout_ms': '50', 'retry': {'multiplier': '1.5'}, 'input': {'n': {'type': 'number', 'min': '0'}}},
         'b': {'input': {'schema': {'$schema': 'meta.json'}}, 'output': {'schema': 'schemas\\\\order.json'}}}"""))
                .hasMessageContainingAll(
                        "timeout_ms: must be a whole number of at least 1, without quotes",
                        "multiplier: must be a number of at least 1, without quotes",
                        "min: must be a number, without quotes",
                        "has a \"$schema\" that is not known",
                        "write / between folders");
    }

    @Test
    void twoEntriesMayCallOneEndpoint() {
        assertThat(read("{'a': {'endpoint': '/echo'}, 'b': {'endpoint': '/echo'}}"))
                .extracting(Contract::endpoint)
                .containsExactly("/echo", "/echo");
    }

    @Test
    void aSensitiveFieldNeedNotBeDeclared() {
        assertThat(read("{'a': {'input': {'pin': 'string'}, 'sensitive_input_fields': ['password', 'pin', 'pin2']}}")
                        .get(0)
                        .sensitiveInputFields())
                .containsExactly("password", "pin", "pin2");
    }

    @Test
    void aSchemaMaySpanFiles() {
        PayloadSchema shape = read("{'a': {'input': {'schema': 'schemas/order.json'}}}")
                .get(0)
                .input();
        assertThat(paths(shape, "{'at': 'x', 'more': 1, 'lines': [{'sku': 1, 'qty': 0.3}, {'qty': 0.35}]}"))
                .containsExactlyInAnyOrder("id", "at", "zone", "more", "lines[1].sku", "lines[1].qty");
        assertThat(shape.complete(json("{'lines': [{'part': {}}]}")))
                .isEqualTo(json("{'lines': [{'part': {'qty': 1}, 'qty': 1}]}"));
        assertThat(paths(shape, "{'id': 1, 'lines': [{'qty': 1e999999999}]}")).containsExactly("lines[0].qty");
    }

    @Test
    void aSchemaMayAllowAnInputThatIsNoObject() {
        PayloadSchema shape =
                read("{'a': {'input': {'schema': {'type': 'array'}}}}").get(0).input();
        assertThat(paths(shape, "[]")).isEmpty();
        assertThat(paths(shape, "{}")).containsExactly("");
    }

    @Test
    void aSchemaDirectlyUnderInputMayHaveAKeywordOfAnotherDialect() {
        PayloadSchema shape = read("{'a': {'input': {'type': 'object', 'required': ['id'], 'nullable': true}}}")
                .get(0)
                .input();
        assertThat(paths(shape, "{}")).containsExactly("id");
    }

    @Test
    void noReferenceIsFetched() throws IOException {
        AtomicInteger requests = new AtomicInteger();
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            requests.incrementAndGet();
            exchange.close();
        });
        server.start();
        try {
            String url = "http://localhost:" + server.getAddress().getPort() + "/a.json";
            for (String schema :
                    List.of("{'properties': {'v': {'$ref': '" + url + "'}}}", "{'$schema': '" + url + "'}")) {
                assertThatThrownBy(() -> read("{'a': {'input': {'schema': " + schema + "}}}"))
                        .isInstanceOf(SetupException.class)
                        .hasMessageContaining("nothing is fetched");
            }
            assertThat(requests).hasValue(0);
        } finally {
            server.stop(0);
        }
    }
}
