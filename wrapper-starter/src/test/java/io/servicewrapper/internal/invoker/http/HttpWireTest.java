package io.servicewrapper.internal.invoker.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.invoker.external.ExternalFixture;
import io.servicewrapper.internal.invoker.external.GraphqlKind;
import io.servicewrapper.internal.invoker.external.RestKind;
import io.servicewrapper.internal.invoker.websocket.WebSocketKind;
import io.servicewrapper.internal.support.Json;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Replies that real servers send, and that a client easily gets wrong. */
class HttpWireTest {
    @AutoClose
    private final ScriptedServer server = new ScriptedServer();

    @AutoClose
    private final WebSocketKind websocket = new WebSocketKind();

    private Callable<JsonNode> caller(String kind) {
        if (kind.equals("http")) {
            return server::post;
        }
        String endpoint = kind.equals("websocket") ? server.url().replace("http", "ws") : server.url();
        ExternalFixture service = new ExternalFixture(
                        new RestKind(server.sender, ScriptedServer.LIMITS),
                        new GraphqlKind(server.sender, ScriptedServer.LIMITS),
                        websocket)
                .start("{'external': {'type': '" + kind + "', 'endpoint': '" + endpoint + "/pay'"
                        + (kind.equals("graphql") ? ", 'query': '{a}'" : "") + "}}");
        return () -> service.call("{}");
    }

    @ParameterizedTest
    @CsvSource({"http, 2, 2000", "http, 0, 0", "rest, 2, 2000", "graphql, 2, 2000", "websocket, 2, 2000"})
    void aConflictWithRetryAfterIsRetriedAndLeavesTheWriteInDoubt(String kind, String after, long millis)
            throws Exception {
        Callable<JsonNode> call = caller(kind);
        server.reply(409, "{}", "Retry-After: " + after);

        FailureException busy = catchThrowableOfType(FailureException.class, call::call);

        assertThat(busy.failure())
                .extracting(Failure::code, Failure::status, Failure::retryable, Failure::retryAfterMillis)
                .containsExactly("HTTP_409", 409, true, millis);
        assertThat(busy.effect()).isEqualTo(WriteEffect.POSSIBLE);

        server.reply(409, "{}");
        assertThat(ScriptedServer.failureOf(call).retryable()).isFalse();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            http | 204 | Content-Length: 2          | ''
            http | 204 | Content-Length: 2          | {}
            http | 204 | Transfer-Encoding: chunked | ''
            http | 204 | Transfer-Encoding: chunked | 0~~
            http | 205 | Content-Length: 2          | ''
            http | 205 | Transfer-Encoding: chunked | 0~~
            http | 205 | Server: old                | ''
            rest | 204 | Content-Length: 2          | ''
            rest | 204 | Transfer-Encoding: chunked | ''
            """)
    void aReplyWithNoContentEndsAtItsHeadAndSpoilsNoLaterOne(String kind, int status, String header, String stray)
            throws Exception {
        Callable<JsonNode> call = caller(kind);
        server.script = socket -> ScriptedServer.write(
                socket, ("HTTP/1.1 " + status + " X~" + header + "~~" + stray).replace("~", "\r\n"));

        assertThat(call.call()).isEqualTo(Json.object());

        server.reply(200, "{\"a\":1}");
        assertThat(call.call()).isEqualTo(Json.read("{\"a\":1}"));
        assertThat(server.received).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Content-Length: 20", "Transfer-Encoding: chunked"})
    void aNotModifiedIsNotWaitedOnForItsBody(String header) throws Exception {
        server.script = socket -> ScriptedServer.write(socket, "HTTP/1.1 304 X\r\n" + header + "\r\n\r\n");

        assertThat(ScriptedServer.failureOf(server::post).code()).isEqualTo("HTTP_304");
    }

    @Test
    void anOrdinaryNoContentKeepsItsConnection() throws Exception {
        server.script = socket -> ScriptedServer.write(socket, "HTTP/1.1 204 X\r\n\r\n");
        server.post();
        server.reply(204, "");
        server.post();
        server.post();

        assertThat(server.connections).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "rest", "graphql"})
    void everyMemberOfAGzipBodyIsRead(String kind) throws Exception {
        server.reply(200, gzip("{\"data\":", "", "{\"a\":12", "34}}"), "Content-Encoding: gzip");

        assertThat(Json.text(caller(kind).call())).contains("{\"a\":1234}");
    }

    @Test
    void aGzipBodyThatEndsInsideALaterMemberIsNoOutput() throws Exception {
        byte[] whole = gzip("12", "34");
        for (int length = gzip("12").length + 1; length < whole.length; length++) {
            server.reply(200, Arrays.copyOf(whole, length), "Content-Encoding: gzip");

            assertThat(ScriptedServer.failureOf(server::post).code()).isEqualTo("CONNECTION_FAILED");
        }
    }

    private static byte[] gzip(String... members) throws IOException {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        for (String member : members) {
            try (GZIPOutputStream out = new GZIPOutputStream(body)) {
                out.write(member.getBytes(UTF_8));
            }
        }
        return body.toByteArray();
    }
}
