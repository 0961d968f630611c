package io.servicewrapper.internal.invoker.external;

import static io.servicewrapper.internal.invoker.external.ExternalFixture.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.adapter.storage.TestContents;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.invoker.http.ScriptedServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class RestKindTest {

    private static final String KEY = "key/31337+x";

    private final ScriptedServer server = new ScriptedServer();
    private final ExternalFixture service = new ExternalFixture(new RestKind(server.sender, ScriptedServer.LIMITS));

    @BeforeEach
    void setVariables() {
        service.environment.withProperty("URL", server.url()).withProperty("KEY", KEY);
    }

    @AfterEach
    void stop() throws IOException {
        server.close();
    }

    private void start(String contract, String keys) {
        service.start("{" + contract + " 'external': {'type': 'rest', " + keys + "}}");
    }

    private ScriptedServer.Received request() {
        return server.received.get(server.received.size() - 1);
    }

    @Test
    void mapsTheRequestAndReadsTheBodyThenHeadersThenTheStatus() {
        start("'input': {'to': 'string'}, 'output': {'left': 'integer', 'text': 'string'},", """
                'endpoint': '${URL}/send', 'headers': {'Authorization': 'Bearer ${KEY}'},
                'mapping': {'input': {'to[0].email': '$.to'},
                  'output': {'id': '$.id', 'left': '$.x-left', 'text': '$.status', 'code': '$.status', 'no': '$.no'}}""");
        server.reply(202, "{\"id\": 1.10}", "Id: header", "X-Left: 7");

        assertThat(service.call("{'to': '${KEY}', 'other': 1}"))
                .isEqualTo(json("{'id': 1.10, 'left': 7, 'text': '202', 'code': 202}"));
        assertThat(request().body()).isEqualTo("{\"to\":[{\"email\":\"${KEY}\"}]}");
        assertThat(request().headers())
                .containsEntry("Authorization", "Bearer " + KEY)
                .containsEntry("Idempotency-Key", "key")
                .containsKey("traceparent")
                .doesNotContainKeys("X-Workflow-Id", "X-Correlation-Id", "X-Step-Id");
    }

    @Test
    void onlyACompensationNamesTheKeyThatItUndoes() {
        start("", "'endpoint': '${URL}/refund'");
        service.call("{}");
        assertThat(request().headers()).doesNotContainKey("X-Undone-Idempotency-Key");

        service.undoneKey = Optional.of("paid-1");
        service.call("{}");

        assertThat(request().headers())
                .containsEntry("X-Undone-Idempotency-Key", "paid-1")
                .containsEntry("Idempotency-Key", "key");
    }

    @Test
    void inputsStayValuesInThePathTheQueryAndHeaders() {
        start(
                "'input': {'id': 'string', 'token': 'string'},",
                "'endpoint': '${URL}/users/{id}?key=${KEY}', 'method': 'get', 'headers': {'X-Token': '$.token'}");

        service.call("{'id': '../a?b#@c', 'token': 't', 'q': ['1&key=2', 3]}");

        assertThat(request().line()).isEqualTo("GET /users/..%2Fa%3Fb%23%40c?key=key%2F31337%2Bx&q=1%26key%3D2&q=3");
        assertThat(request().headers()).containsEntry("X-Token", "t");
        assertThat(service.failure("{'id': '..'}").code()).isEqualTo("INVALID_INPUT");
        assertThat(service.failure("{'id': 'a', 'token': 't\\r\\nX: 1'}").code())
                .isEqualTo("INVALID_INPUT");
        assertThat(service.failure("{'id': 'a', 'key': 'mine'}").message()).contains("key: is already set");
        assertThat(server.received).hasSize(1);
    }

    @Test
    void aMappedTargetFillsThePathAndTheRestIsAFormIfAskedFor() {
        start("'input': {'user': 'string', 'note': 'string'},", """
                'endpoint': '${URL}/users/:id', 'headers': {'content-type': 'application/x-www-form-urlencoded'},
                'mapping': {'input': {'id': '$.user', '[`meta[note]`]': '$.note'}}""");

        service.call("{'user': 'ann', 'id': 'other', 'note': 'a&b'}");

        assertThat(request().line()).isEqualTo("POST /users/ann");
        assertThat(request().body()).isEqualTo("meta%5Bnote%5D=a%26b");
    }

    @Test
    void filesGoOutAsAFormAndComeBackAsTheFileOutput() {
        start(
                "'input': {'doc': 'file'}, 'output': {'pdf': 'file'},",
                "'endpoint': '${URL}', 'mapping': {'input': {'upload': '$.doc'}, 'output': {'status': '$.status'}}");
        server.reply(200, "%PDF-1", "Content-Type: application/pdf");

        JsonNode output = service.call("{'doc': 'some text'}");

        assertThat(request().body()).contains("name=\"upload\"", "some text");
        assertThat(output.path("status").intValue()).isEqualTo(200);
        assertThat(TestContents.shared().resolver().getAsString(output.path("pdf")))
                .isEqualTo("%PDF-1");
    }

    @Test
    void anEchoedSecretIsMaskedEvenWhereTheMessageIsCut() {
        start("", "'endpoint': '${URL}/hook-token', 'headers': {'X-Key': '${KEY}'}");
        String echo = (KEY + " ").repeat(400);
        for (int shift = 0; shift < KEY.length(); shift++) {
            server.reply(
                    403,
                    json("{'code': 'NO', 'message': '" + "-".repeat(shift) + echo + "', 'details': ['" + KEY + "']}")
                            .toString());

            Failure failure = service.failure("{}");

            assertThat(failure.code()).isEqualTo("NO");
            assertThat(failure.toJson().toString()).contains("[REDACTED]").doesNotContain("key", "hook-token");
        }
    }

    @Test
    void aRedirectIsNotFollowed() {
        start("", "'endpoint': '${URL}'");
        server.reply(307, "", "Location: " + server.url() + "/elsewhere");

        assertThat(service.failure("{}").code()).isEqualTo("HTTP_307");
        assertThat(server.received).hasSize(1);
    }

    @Test
    void compressedRepliesAndOtherCharsetsAreReadRightly() throws IOException {
        start("", "'endpoint': '${URL}'");
        for (String encoding : List.of("gzip", "deflate")) {
            server.reply(
                    200,
                    compress(encoding, "{\"a\": \"žluť\"}".getBytes(Charset.forName("windows-1250"))),
                    "Content-Encoding: " + encoding,
                    "Content-Type: application/json; charset=windows-1250");

            assertThat(service.call("{}")).isEqualTo(json("{'a': 'žluť'}"));
        }
    }

    @Test
    void aReplyThatIsTooLargeUnreadableCutOffOrSlowFailsClearly() throws IOException {
        start("", "'endpoint': '${URL}'");

        server.reply(200, compress("gzip", new byte[5_000_000]), "Content-Encoding: gzip");
        assertThat(service.failure("{}").code()).isEqualTo("LIMIT_EXCEEDED");

        server.reply(200, "{}", "Content-Encoding: br");
        assertThat(service.failure("{}").message()).contains("compressed with br");

        server.script = socket -> {
            ScriptedServer.write(socket, "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n{}");
            socket.close();
        };
        assertThat(service.failure("{}").code()).isEqualTo("CONNECTION_FAILED");

        server.script = socket -> ScriptedServer.write(socket, "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n{");
        service.timeout = Duration.ofMillis(200);
        assertThat(service.failure("{}").code()).isEqualTo("STEP_TIMEOUT");
    }

    @Test
    void aFaultyEntryStopsStartUp() {
        assertThat(service.problems("""
                {'input': {'id': 'string'}, 'external': {'type': 'rest', 'endpoint': '${URL}/{idd}', 'method': 'SEND',
                  'headers': {'Content-Type': 'text/xml'}}}"""))
                .satisfiesExactly(
                        problem -> assertThat(problem).contains("external.method"),
                        problem -> assertThat(problem).contains("Content-Type must be"),
                        problem -> assertThat(problem).contains("external.endpoint", "Did you mean \"id\""));
    }

    private static byte[] compress(String encoding, byte[] bytes) throws IOException {
        var packed = new ByteArrayOutputStream();
        try (OutputStream out =
                encoding.equals("gzip") ? new GZIPOutputStream(packed) : new DeflaterOutputStream(packed)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }

    @Test
    void aVariableIsASecretWhereAMappingPutsItInTheQuery() {
        server.reply(403, json("{'message': 'bad " + KEY + "'}").toString());
        String mapping = ", 'mapping': {'input': {'key': '${KEY}'}}";

        start("", "'endpoint': '${URL}', 'method': 'GET'" + mapping);
        assertThat(service.failure("{}").message()).endsWith("bad [REDACTED]");
        start("", "'endpoint': '${URL}/send?k={key}'" + mapping);
        assertThat(service.failure("{}").message()).endsWith("bad [REDACTED]");
        start("", "'endpoint': '${URL}'" + mapping);
        assertThat(service.failure("{}").message()).endsWith("bad " + KEY);
    }

    @Test
    void aSecretThatIsEchoedAsANameIsMasked() {
        start("", "'endpoint': '${URL}', 'headers': {'X-Key': '${KEY}'}");
        server.reply(
                403, json("{'details': [{'keys': {'" + KEY + "': 'revoked'}}]}").toString());

        assertThat(service.failure("{}").details()).containsExactly(json("{'keys': {'[REDACTED]': 'revoked'}}"));
    }

    @Test
    void anInputThatDeclaresAFileGoesAsAFormEvenWithoutOne() {
        start("'input': {'doc': 'file', 'note': 'string'},", "'endpoint': '${URL}'");
        service.call("{'note': 'hi'}");

        assertThat(request().headers().get("Content-Type")).startsWith("multipart/form-data; boundary=");
    }
}
