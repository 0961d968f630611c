package io.servicewrapper.internal.invoker.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.Content;
import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.adapter.storage.TestContents;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.contract.ApiDocumentation;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.FieldMapSchemas;
import io.servicewrapper.internal.operation.contract.PayloadSchema;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.mock.env.MockEnvironment;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class HttpFilesTest {
    private static final PayloadSchema INPUT = FieldMapSchemas.of(Json.read("""
            {"doc": "file", "more": {"type": "array", "items": "file"}, "case": {"type": "object", "properties": {"scan": "file"}}}
            """));

    private final ScriptedServer server = new ScriptedServer();
    private final ContentResolver contents = TestContents.shared().resolver();

    @AfterEach
    void stop() throws IOException {
        server.close();
    }

    @Test
    void filesGoAsAFormWhoseNamesAddNoHeader() throws Exception {
        ObjectNode input = (ObjectNode) Json.read("""
                {"n": 1.50, "none": null, "more": ["one", "two"], "case": {"id": 7, "scan": "three"}}""");
        input.set(
                "doc",
                contents.store(Content.of("hello")
                                .withFilename("é +&#\"\r\nX: 1")
                                .withContentType("a/b; c=\"\r\nX: 2\""))
                        .toJson());
        run("POST", input, 20_000);
        ScriptedServer.Received request = server.received.get(0);
        assertThat(request.headers().get("Content-Type")).startsWith("multipart/form-data; boundary=");
        assertThat(request.body())
                .contains(
                        "name=\"doc\"; filename=\"é +&#%22%0D%0AX: 1\"\r\nContent-Type: application/octet-stream\r\n\r\nhello\r\n")
                .contains("name=\"n\"\r\n\r\n1.50\r\n", "{\"id\":7,\"scan\":null}", "name=\"case.scan\"; filename=")
                .containsSubsequence("name=\"more\"", "\r\none\r\n", "name=\"more\"", "\r\ntwo\r\n")
                .doesNotContain("\nX:", "none", "filename*")
                .endsWith("--\r\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"fingerprint": "0000000000000000000000000000000000000000000000000000000000000000"} | CONTENT_CORRUPT
            {"size": 5}                              | CONTENT_CORRUPT
            {"size": 500000}                         | CONTENT_CORRUPT
            {"storage_ref": "minio://workflow/gone"} | CONTENT_NOT_FOUND
            """)
    void aFaultOfTheFileKeepsItsCodeAndAbortsTheRequest(String change, String code) throws Exception {
        ObjectNode file = Json.shallowCopy(
                        contents.store(Content.of(new byte[200_000])).toJson())
                .setAll((ObjectNode) Json.read(change));
        assertThat(failure("POST", Json.object().set("doc", file), 20_000)).isEqualTo(code);
        await().until(() ->
                !server.connections.isEmpty() && server.connections.get(0).isClosed());
        assertThat(server.received).noneMatch(request -> request.body().endsWith("--\r\n"));
    }

    @Test
    void aContractWithAFileSendsAFormEvenWithoutOne() {
        run("POST", Json.object().put("note", "hi"), 20_000);
        run("POST", Json.object(), 20_000);
        assertThat(server.received)
                .allMatch(
                        request -> request.headers().get("Content-Type").startsWith("multipart/form-data; boundary="));
        assertThat(server.received.get(0).body()).contains("name=\"note\"\r\n\r\nhi\r\n");
        assertThat(server.received.get(1).body()).isEqualTo("--empty--\r\n");
    }

    @Test
    void aPartWithNoTypeIsTextOrIsToldFromItsBytes() {
        ObjectNode pdf = Json.shallowCopy(
                        contents.store(Content.of("%PDF-1.7\n")).toJson())
                .put("filename", "scan")
                .without("content_type");
        ObjectNode input = Json.object().put("doc", "hello");
        input.putArray("more")
                .add(pdf)
                .add(Json.object().put("type", "inline").put("content", "x").put("filename", "memo"));
        run("POST", input, 20_000);
        assertThat(server.received.get(0).body())
                .contains(
                        "filename=\"content.txt\"\r\nContent-Type: text/plain\r\n",
                        "filename=\"scan\"\r\nContent-Type: application/pdf\r\n",
                        "filename=\"memo\"\r\nContent-Type: text/plain\r\n");
    }

    @Test
    void aReplyLabelledAsJsonIsAFileUnlessItStartsAsJson() throws Exception {
        for (String body : List.of("%PDF-1.7", "name,qty")) {
            server.reply(200, body, "Content-Type: application/json");
            assertThat(contents.getAsString(run("POST", Json.object(), 20_000).path("out")))
                    .isEqualTo(body);
        }
        server.reply(200, "{\"cut\":", "Content-Type: application/json");
        assertThat(failure("POST", Json.object(), 20_000)).isEqualTo("INVALID_OUTPUT");
    }

    @Test
    void aFileCannotGoInAQuery() throws Exception {
        assertThat(failure("GET", Json.object().put("doc", "text"), 20_000)).isEqualTo("INVALID_INPUT");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            application/pdf  | attachment; filename=a.pdf; filename*=UTF-8''%C3%A9+%20.pdf | %PDF    | é+ .pdf
            application/pdf  | inline; filename="é; \\"x\\".pdf"                           | %PDF    | é; "x".pdf
            application/pdf  | attachment; filename*=nonsense''%zz; FILENAME=a b.pdf       | ``      | a b.pdf
            application/json | attachment; filename=a.json                                 | {"a":1} | a.json
            text/plain       | inline                                                      | 42      | content.txt
            """)
    void aReplyBecomesTheFileOutput(String type, String disposition, String body, String name) {
        server.reply(200, body, "Content-Type: " + type, "Content-Disposition: " + disposition);
        JsonNode file = run("POST", Json.object(), 20_000).path("out");
        assertThat(file.path("filename").asString()).isEqualTo(name);
        assertThat(file.path("content_type").asString()).isEqualTo(type);
        assertThat(contents.getAsBytes(file)).isEqualTo(body.getBytes(UTF_8));
    }

    @ParameterizedTest
    @CsvSource({"ISO-8859-1", "UTF-8"})
    void aFileNameIsReadInUtf8OrElseInLatin1(Charset charset) {
        for (String name : List.of("résumé ß.pdf", "Ärger.pdf")) {
            server.script = socket -> socket.getOutputStream()
                    .write(("HTTP/1.1 200 OK\r\nContent-Length: 4\r\ncontent-disposition: attachment; filename=\""
                                    + name + "\"\r\n\r\n%PDF")
                            .getBytes(charset));

            assertThat(run("POST", Json.object(), 20_000).at("/out/filename").asString())
                    .isEqualTo(name);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "200, application/json, {\"a\":1}",
        "200, text/html, {\"a\":1}",
        "200, text/html, ''",
        "200, application/json, ''",
        "204, application/pdf, ''"
    })
    void jsonAndBlankRepliesAreNoFiles(int status, String type, String body) {
        server.reply(status, body, "Content-Type: " + type);
        assertThat(run("POST", Json.object(), 20_000)).isEqualTo(Json.read(body.isEmpty() ? "{}" : body));
    }

    @ParameterizedTest
    @CsvSource({"true, 20000, CONNECTION_FAILED", "false, 300, STEP_TIMEOUT"})
    void halfAFileIsNoOutput(boolean close, long millis, String code) throws Exception {
        server.script = socket -> {
            ScriptedServer.write(
                    socket, "HTTP/1.1 200 OK\r\nContent-Type: application/pdf\r\nContent-Length: 99\r\n\r\n%PDF");
            if (close) {
                socket.close();
            }
        };
        assertThat(failure("POST", Json.object(), millis)).isEqualTo(code);
    }

    private String failure(String method, JsonNode input, long millis) throws Exception {
        return ScriptedServer.failureOf(() -> run(method, input, millis)).code();
    }

    private JsonNode run(String method, JsonNode input, long millis) {
        PayloadSchema output = FieldMapSchemas.of(Json.read("{\"out\": \"file\"}"));
        Contract contract = new Contract(
                "op",
                "",
                null,
                null,
                method,
                false,
                null,
                null,
                null,
                null,
                null,
                List.of(),
                INPUT,
                output,
                null,
                null,
                ApiDocumentation.NONE);
        OperationInvoker invoker = new HttpInvokerFactory(
                        new WrappedService(server.url(), new MockEnvironment()), server.sender, ScriptedServer.LIMITS)
                .invoker(contract);
        return new OperationPipeline(RunLimits.DEFAULTS, TestContents.shared().fields(), Operation::invoker, null)
                .run(new Operation(contract, invoker, false), input, ScriptedServer.call(millis));
    }
}
