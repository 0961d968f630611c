package io.servicewrapper.internal.invoker.http;

import static io.servicewrapper.internal.invoker.http.ScriptedServer.call;
import static io.servicewrapper.internal.invoker.http.ScriptedServer.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.net.Socket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.mock.env.MockEnvironment;

class HttpRequestsTest {
    private final ScriptedServer server = new ScriptedServer();

    @AfterEach
    void stop() throws IOException {
        server.close();
    }

    private ScriptedServer.Received sent(String baseUrl, String method, String endpoint, String input)
            throws Exception {
        server.invoker(baseUrl, method, endpoint).invoke(Json.read(input), call(20_000));
        return server.received.get(0);
    }

    @Test
    void byDefaultTheInputIsPostedDigitForDigitWithTheIds() throws Exception {
        String input = "{\"n\":9007199254740993,\"price\":19.90,\"name\":\"Žofie\"}";
        ScriptedServer.Received request = sent(server.url(), "POST", null, input);
        assertThat(request.line()).isEqualTo("POST /api/op");
        assertThat(request.body()).isEqualTo(input);
        assertThat(request.headers())
                .containsEntry("Content-Type", "application/json")
                .containsEntry("X-Workflow-Id", "wf-%C3%A9%0D%0AX: 1")
                .containsEntry("X-Correlation-Id", "c 100%")
                .containsEntry("X-Step-Id", "pay")
                .containsEntry("X-Tenant-Id", "7")
                .containsEntry("X-Person-Id", "ann")
                .containsEntry("Idempotency-Key", "key-1")
                .doesNotContainKey("X-Workspace-Id");
    }

    @Test
    void pathFieldsAreOneSegmentEachAndLeaveTheBody() throws Exception {
        ScriptedServer.Received request =
                sent(server.url() + "/v1/", "PUT", "/u/{id}/:n/x:go", "{\"id\":\"a/b?c é%2e\",\"n\":5,\"rest\":true}");
        assertThat(request.line()).isEqualTo("PUT /v1/u/a%2Fb%3Fc%20%C3%A9%252e/5/x:go");
        assertThat(request.body()).isEqualTo("{\"rest\":true}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET", "DELETE"})
    void withoutABodyTheFieldsAreTheQuery(String method) throws Exception {
        String input = "{\"q\":\"x&y=1+2\",\"tag\":[\"p\",1.50],\"none\":null,\"o\":{}}";
        ScriptedServer.Received request = sent(server.url() + "?key=k", method, "find?v=2", input);
        assertThat(request.line()).isEqualTo(method + " /find?key=k&v=2&q=x%26y%3D1%2B2&tag=p&tag=1.50&o=%7B%7D");
        assertThat(request.body()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"\".\"", "\"..\"", "\"\"", "null", "[1]"})
    void aValueThatCannotBeASegmentIsInvalidInput(String value) throws Exception {
        Failure failure = failureOf(() -> server.invoker(server.url(), "GET", "/{id}/{missing}")
                .invoke(Json.read("{\"id\":" + value + "}"), call(20_000)));
        assertThat(failure.code()).isEqualTo("INVALID_INPUT");
        assertThat(failure.details())
                .map(fault -> fault.path("path").asString())
                .containsExactly("id", "missing");
        assertThat(server.received).isEmpty();
    }

    @Test
    void credentialsInTheUrlAreSentButNeverShown() throws Exception {
        String url = server.url().replace("//", "//ann:hunter2@") + "?key=hunter3";
        assertThat(sent(url, "POST", null, "{}").headers()).containsEntry("Authorization", "Basic YW5uOmh1bnRlcjI=");
        server.script = Socket::close;
        Failure failure = failureOf(
                () -> server.invoker(url, "GET", "/{id}").invoke(Json.object().put("id", "hunter4"), call(20_000)));
        assertThat(failure.message())
                .contains("\"op\"", "\"shop\"", server.url())
                .doesNotContain("hunter");
    }

    @Test
    void aBaseUrlThatIsNoHttpAddressStopsStartUp() {
        assertThatThrownBy(() -> new WrappedService("ann:hunter2@localhost", new MockEnvironment()))
                .isInstanceOf(SetupException.class)
                .hasMessageContaining("service.execution.baseUrl")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void withNeitherBaseUrlNorWebServerTheFailureNamesTheSetting() throws Exception {
        assertThat(failureOf(() -> server.invoker(null, "POST", null).invoke(Json.object(), call(20_000)))
                        .message())
                .contains("service.execution.baseUrl");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ".", ".."})
    void aVariableInTheQueryMayBeEmptyOrDots(String value) throws Exception {
        assertThat(sent(server.url(), "GET", "/search?q={q}", "{\"q\":\"" + value + "\"}")
                        .line())
                .isEqualTo("GET /search?q=" + value);
    }
}
