package io.servicewrapper.internal.invoker.http;

import static io.servicewrapper.internal.invoker.http.ScriptedServer.failureOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.Json;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.mock.env.MockEnvironment;

class HttpRepliesTest {
    private static final String OUTPUT = "{\"name\":\"café\",\"price\":19.90,\"n\":9007199254740993}";

    private final ScriptedServer server = new ScriptedServer();

    @AfterEach
    void stop() throws IOException {
        server.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            OK      | UTF-8      | {"text":"OK"}
            café 1  | ISO-8859-1 | {"text":"café 1"}
            12 sent | UTF-8      | {"text":"12 sent"}
            {"a":1} | UTF-8      | {"a":1}
            12      | UTF-8      | 12
            """)
    void plainTextThatIsNoJsonIsTheTextOfAnUndeclaredOutput(String body, String charset, String output)
            throws Exception {
        server.reply(200, body.getBytes(Charset.forName(charset)), "Content-Type: Text/Plain; charset=" + charset);
        assertThat(Json.text(server.post())).isEqualTo(output);
    }

    @Test
    void htmlAndBytesThatAreNoTextAreInvalidOutput() throws Exception {
        server.reply(200, "<p>OK</p>", "Content-Type: text/html");
        assertThat(failureOf(server::post).code()).isEqualTo("INVALID_OUTPUT");
        server.reply(200, new byte[] {'O', (byte) 0xC3}, "Content-Type: text/plain");
        assertThat(failureOf(server::post).code()).isEqualTo("INVALID_OUTPUT");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"type":"urn:no-credit"}                     | [{"type":"urn:no-credit"}]
            {"type":"urn:no-credit","errors":[{"a":1}]}  | [{"a":1},{"type":"urn:no-credit"}]
            {"type":"urn:no-credit","code":"NO"}         | []
            {"type":"about:blank","title":"Forbidden"}   | []
            """)
    void aProblemWithNoCodeKeepsItsType(String body, String details) throws Exception {
        server.reply(403, body, "Content-Type: application/problem+json");
        assertThat(Json.text(failureOf(server::post).toJson().path("details"))).isEqualTo(details);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            https://u:private@127.0.0.1:1/login;s=private?t=private#private | https://127.0.0.1:1/login,
            /users/private%20id/                                            | /users/[REDACTED]/,
            app:private                                                     | an address that is not HTTP
            """)
    void aRefusedRedirectNamesItsLocationWithoutSecrets(String location, String named) throws Exception {
        server.reply(302, "Found", "Location: " + location, "Content-Type: text/plain");
        Failure failure = failureOf(() -> server.invoker(server.url(), "GET", "/users/{id}")
                .invoke(Json.object().put("id", "private id"), ScriptedServer.call(20_000)));
        assertThat(failure.message()).contains(named, "not followed").doesNotContain("private");
        assertThat(server.received).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"status":"unhealthy"}                   | DOWN
            {"status":"UNHEALTHY"}                   | DOWN
            {"status":"degraded","db":"unhealthy"}   | UP
            not unhealthy                            | UP
            """)
    void aServiceThatSaysItIsUnhealthyIsDown(String body, String status) throws Exception {
        server.reply(200, gzip(body), "Content-Encoding: gzip");
        WrappedService service = new WrappedService(server.url(), new MockEnvironment());
        assertThat(new WrappedServiceHealth(service, server.sender, "/health", () -> true)
                        .health()
                        .getStatus()
                        .getCode())
                .isEqualTo(status);
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, false, utf-8",
        "UTF-8, true, iso-8859-1",
        "UTF-16LE, true, utf-8",
        "UTF-16BE, false, utf-16",
        "ISO-8859-1, false, iso-8859-1",
        "UTF-8, false, unheard-of"
    })
    void aReplyIsReadInItsEncoding(String encoding, boolean marked, String declared) throws Exception {
        byte[] body = ((marked ? "\uFEFF" : "") + OUTPUT).getBytes(Charset.forName(encoding));
        server.reply(200, body, "Content-Type: application/json; charset=" + declared);
        assertThat(Json.text(server.post())).isEqualTo(OUTPUT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\r\n", "\uFEFF"})
    void aBlankReplyIsAnEmptyObject(String body) throws Exception {
        server.reply(201, body);
        assertThat(server.post()).isEqualTo(Json.object());
    }

    @Test
    void gzipIsDecodedAndBoundedByItsDecodedSize() throws Exception {
        server.reply(200, gzip(OUTPUT), "Content-Encoding: gzip");
        assertThat(Json.text(server.post())).isEqualTo(OUTPUT);
        server.reply(200, "", "Content-Encoding: gzip");
        assertThat(server.post()).isEqualTo(Json.object());
        server.reply(200, gzip("\"" + "x".repeat(200_000) + "\""), "Content-Encoding: gzip");
        assertThat(failureOf(server::post).message()).contains("wrapper.limits.input-size");
    }

    @Test
    void aReplyAnnouncedAsTooLargeIsNotAwaited() throws Exception {
        server.script = socket -> ScriptedServer.write(socket, "HTTP/1.1 200 OK\r\nContent-Length: 999999999\r\n\r\n");
        assertThat(failureOf(server::post).code()).isEqualTo("LIMIT_EXCEEDED");
    }

    @ParameterizedTest
    @ValueSource(ints = {201, 5000})
    void aReplyNestedTooDeepIsRefused(int depth) throws Exception {
        server.reply(200, "[".repeat(depth) + "]".repeat(depth));
        assertThat(failureOf(server::post).message()).contains("wrapper.limits.json-depth");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<html>private", "{\"a\":private}", "{} private"})
    void aReplyThatIsNotJsonIsInvalidOutputAndIsNotQuoted(String body) throws Exception {
        server.reply(200, body);
        Failure failure = failureOf(server::post);
        assertThat(failure.code()).isEqualTo("INVALID_OUTPUT");
        assertThat(failure.message()).contains("\"op\"", "\"shop\"").doesNotContain("private");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"code":"NO","message":"why","details":[1]}                 | NO       | : why | [1]
            {"error":{"code":"NO","message":"why","details":{"a":1}}}   | NO       | : why | [{"a":1}]
            {"error":"why"}                                             | HTTP_422 | : why | []
            {"error":"Unprocessable","message":"why","code":17}         | 17       | : why | []
            {"title":"Unprocessable","detail":"why","errors":[{"a":1}]} | HTTP_422 | : why | [{"a":1}]
            {"errors":[{"code":"NO","title":"why"}]}                    | NO       | : why | [{"code":"NO","title":"why"}]
            {"detail":[{"msg":"m"}]}                                    | HTTP_422 | 422   | [{"msg":"m"}]
            {"code":{},"message":null,"details":null}                   | HTTP_422 | 422   | []
            <h1>No</h1>                                                 | HTTP_422 | 422   | []
            """)
    void anErrorBodyGivesCodeMessageAndDetails(String body, String code, String ending, String details)
            throws Exception {
        server.reply(422, body);
        Failure failure = failureOf(server::post);
        assertThat(failure.status()).isEqualTo(422);
        assertThat(failure.code()).isEqualTo(code);
        assertThat(failure.message()).contains("\"op\"", "\"shop\"").endsWith(ending);
        assertThat(Json.text(Json.array().addAll(failure.details()))).isEqualTo(details);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            429 | 2                             | 2000
            503 | Mon, 01 Jan 2024 00:00:30 GMT | 30000
            503 | Sun, 31 Dec 2023 00:00:00 GMT | 0
            503 | 99999999999999999999999       | 2147483647000
            429 | soon                          | 0
            500 | 2                             | 0
            """)
    void retryAfterIsTheLeastDelay(int status, String value, long millis) throws Exception {
        server.reply(status, "", "Retry-After: " + value, "Date: Mon, 01 Jan 2024 00:00:00 GMT");
        assertThat(failureOf(server::post).retryAfterMillis()).isEqualTo(millis);
    }

    private static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }
}
