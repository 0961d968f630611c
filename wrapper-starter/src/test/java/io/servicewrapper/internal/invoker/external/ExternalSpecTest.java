package io.servicewrapper.internal.invoker.external;

import static io.servicewrapper.internal.invoker.external.ExternalFixture.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.operation.OperationInvoker;
import java.io.IOException;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class ExternalSpecTest {

    private record TestKind(String type, Function<ExternalSpec, OperationInvoker> read) implements ExternalKind {
        @Override
        public OperationInvoker invoker(ExternalSpec spec) {
            return read.apply(spec);
        }
    }

    private final ExternalFixture service = new ExternalFixture(
            new TestKind("map", spec -> {
                spec.keys("type", "mapping", "max_rows");
                spec.number("max_rows", 1, 1, 10);
                JsonMapping mapping = JsonMapping.input(JsonMapping.section(spec), "input");
                return (input, call) -> mapping.apply(input);
            }),
            new TestKind("echo", spec -> {
                EndpointAddress address = EndpointAddress.read(spec, "endpoint", "http");
                HeaderTemplate headers = new HeaderTemplate(spec, "headers");
                return (input, call) -> {
                    throw new IOException(address.target() + " " + headers.of(input, call));
                };
            }));

    private static String mapping(String targets) {
        return "{'input': {'a': 'string', 'b': 'object'}, 'external': {'type': 'map', 'mapping': {'input': " + targets
                + "}}}";
    }

    @Test
    void targetsBuildNestedJsonAndLeaveOutWhatIsAbsent() {
        service.start(mapping("{'to[1].id': '$.a', 'to[0].id': '$.b.x', 'gone.too[0]': '$.b.y', '[`a.b`]': [1, '$.a'],"
                + " '@type': {}}"));

        assertThat(service.call("{'a': 'A'}"))
                .isEqualTo(json("{'to': [null, {'id': 'A'}], 'a.b': [1, 'A'], '@type': {}}"));
    }

    @Test
    void neitherInputsNorVariablesAreReadTwice() {
        service.environment.withProperty("PATHLIKE", "$.a").withProperty("ODD", "p${ss}\r\n");
        service.start(mapping(
                "{'a': '$.a', 'b': '${PATHLIKE}', 'c': '${NONE:${ODD}}', 'd': '${NONE:/{id}}', 'e': '\\\\${ODD}'}"));

        assertThat(service.call("{'a': '${ODD}'}"))
                .isEqualTo(json("{'a': '${ODD}', 'b': '$.a', 'c': 'p${ss}', 'd': '/{id}', 'e': '${ODD}'}"));
    }

    @Test
    void everyFaultIsListedWithItsPlaceAndFix() {
        assertThat(
                        service.problems(
                                "{'input': {'name': 'string'}, 'external': {'type': 'map', 'maxRows': 1, 'max_rows': 0,"
                                        + " 'mapping': {'input': {'a': '$.nme', 'b': '${GONE}', 'b.c': 1, 'd..e': 1, 'f': '$.name.x', 'g': '$.[*]'}}}}"))
                .allMatch(problem -> problem.startsWith("operations.json, operation \"op\": external."))
                .satisfiesExactly(
                        problem -> assertThat(problem).contains("maxRows", "Did you mean \"max_rows\""),
                        problem -> assertThat(problem).contains("max_rows: must be a whole number from 1 to 10"),
                        problem -> assertThat(problem).contains("mapping.input.a", "Did you mean \"name\""),
                        problem -> assertThat(problem).contains("${GONE} is not set"),
                        problem -> assertThat(problem).contains("clashes"),
                        problem -> assertThat(problem).contains("is not a target"),
                        problem -> assertThat(problem).contains("reads \"x\""),
                        problem -> assertThat(problem).contains("is not a path"));
    }

    @Test
    void anUnknownKindOrOneWithoutItsLibraryStopsStartUp() {
        assertThat(service.problems("{'external': {'type': 'ecko'}}").get(0)).contains("Did you mean \"echo\"");
        assertThat(service.problems("{'external': {}}").get(0)).contains("type: is missing");
        assertThat(service.problems("{'external': {'type': 'grpc'}}").get(0)).contains("grpc-services");
    }

    @Test
    void secretsOfHeadersAndQueriesAreMaskedInAnyException() {
        service.environment
                .withProperty("URL", "http://localhost/a?first=secret-1")
                .withProperty("KEY", "secret+2&")
                .withProperty("AUTH", "Bearer secret-3");
        service.start("{'external': {'type': 'echo', 'endpoint': '${URL}&key=${KEY}&open=plain',"
                + " 'headers': {'Authorization': '${AUTH}'}}}");

        assertThat(service.failure("{}").message())
                .endsWith("/a?first=[REDACTED]&key=[REDACTED]&open=plain {Authorization=[REDACTED]}");
    }

    @Test
    void anInputCanNeitherChooseTheHostNorAddAHeader() {
        String entry =
                "{'input': {'a': 'string'}, 'external': {'type': 'echo', 'endpoint': '%s', 'headers': {'%s': '$.a'}}}";

        assertThat(service.problems(entry.formatted("http://localhost{a}/", "Host")))
                .hasSize(2)
                .allMatch(problem -> problem.contains("host"));
        assertThat(service.start(entry.formatted("http://localhost", "X-A"))
                        .failure("{'a': 'x\\r\\nX-B: y'}")
                        .code())
                .isEqualTo("INVALID_INPUT");
    }
}
