package io.servicewrapper.internal.invoker.websocket;

import static io.servicewrapper.internal.invoker.external.ExternalFixture.json;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.invoker.external.ExternalFixture;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.testservers.FreePorts;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.websocket.CloseReason;
import jakarta.websocket.Endpoint;
import jakarta.websocket.EndpointConfig;
import jakarta.websocket.HandshakeResponse;
import jakarta.websocket.Session;
import jakarta.websocket.server.HandshakeRequest;
import jakarta.websocket.server.ServerContainer;
import jakarta.websocket.server.ServerEndpointConfig;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.catalina.Context;
import org.apache.catalina.startup.Tomcat;
import org.apache.tomcat.websocket.server.WsSci;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WebSocketKindTest {
    private static final Tomcat TOMCAT = new Tomcat();
    private static final AtomicInteger OPEN = new AtomicInteger();
    private static final AtomicReference<HandshakeRequest> HANDSHAKE = new AtomicReference<>();

    @AutoClose
    private final WebSocketKind kind = new WebSocketKind();

    private final ExternalFixture service = new ExternalFixture(kind);

    /** Echoes a message twice, unless its {@code do} asks for something else. */
    public static final class Echo extends Endpoint {
        @Override
        public void onOpen(Session session, EndpointConfig config) {
            OPEN.incrementAndGet();
            session.addMessageHandler(String.class, text -> {
                try {
                    answer(session, text);
                } catch (IOException | IllegalStateException ignored) {
                    // The client has left.
                }
            });
        }

        private static void answer(Session session, String text) throws IOException {
            var client = session.getBasicRemote();
            switch (Json.read(text).path("do").asString("")) {
                case "hang" -> client.sendText("{", false);
                case "prose" -> client.sendText("hello");
                case "blank" -> client.sendText("");
                case "bytes" -> client.sendBinary(ByteBuffer.wrap(new byte[] {'%', 'P', 'D', 'F'}));
                case "list" -> client.sendText("[1]");
                case "utf16" -> client.sendBinary(ByteBuffer.wrap(text.getBytes(UTF_16)));
                case "refuse" ->
                    session.close(
                            new CloseReason(CloseReason.CloseCodes.VIOLATED_POLICY, "bad " + session.getQueryString()));
                case "restart" -> session.close(new CloseReason(CloseReason.CloseCodes.GOING_AWAY, ""));
                case "flood" -> {
                    for (int i = 0; i < 200; i++) {
                        client.sendText("x".repeat(65_536), false);
                    }
                }
                default -> {
                    client.sendText(text);
                    client.sendText("{\"second\": true}");
                }
            }
        }

        @Override
        public void onClose(Session session, CloseReason reason) {
            OPEN.decrementAndGet();
        }
    }

    @BeforeAll
    static void serve(@TempDir Path folder) throws Exception {
        TOMCAT.setBaseDir(folder.toString());
        TOMCAT.setPort(0);
        TOMCAT.getConnector().setProperty("address", "127.0.0.1");
        Context context = TOMCAT.addContext("", null);
        context.addServletContainerInitializer(new WsSci(), null);
        Tomcat.addServlet(context, "moved", new HttpServlet() {
                    @Override
                    protected void doGet(HttpServletRequest request, HttpServletResponse response) throws IOException {
                        response.sendRedirect("/echo");
                    }
                })
                .addMapping("/");
        TOMCAT.start();
        ((ServerContainer) context.getServletContext().getAttribute(ServerContainer.class.getName()))
                .addEndpoint(ServerEndpointConfig.Builder.create(Echo.class, "/echo")
                        .configurator(new ServerEndpointConfig.Configurator() {
                            @Override
                            public void modifyHandshake(
                                    ServerEndpointConfig config, HandshakeRequest request, HandshakeResponse response) {
                                HANDSHAKE.set(request);
                            }
                        })
                        .build());
    }

    @AfterAll
    static void stop() throws Exception {
        TOMCAT.stop();
        TOMCAT.destroy();
    }

    @AfterEach
    void noConnectionIsLeftOpen() {
        await().until(() -> OPEN.get() == 0);
    }

    private static String entry(int port, String path, String keys) {
        return "{'input': {'a': 'string'}, 'external': {'type': 'websocket', 'endpoint': 'ws://127.0.0.1:" + port + path
                + "'" + keys + "}}";
    }

    private ExternalFixture start(String path, String keys) {
        return service.start(entry(TOMCAT.getConnector().getLocalPort(), path, keys));
    }

    @Test
    void theFirstReplyIsTheOutput() {
        assertThat(start("/echo", "").call("{'a': 'é😀', 'n': 1.10}")).isEqualTo(json("{'a': 'é😀', 'n': 1.10}"));
        assertThat(service.call("{'do': 'utf16', 'a': 'é'}").path("a").stringValue())
                .isEqualTo("é");
        assertThat(service.call("{'do': 'list'}")).isEqualTo(json("{'message': [1]}"));
    }

    @Test
    void plainTextStandsUnderMessage() {
        assertThat(start("/echo", "").call("{'do': 'prose'}")).isEqualTo(json("{'message': 'hello'}"));
        assertThat(service.call("{'do': 'blank'}")).isEqualTo(json("{'message': ''}"));
        for (String path : List.of("$", "$.message")) {
            assertThat(start("/echo", ", 'mapping': {'output': {'said': '" + path + "'}}")
                            .call("{'do': 'prose'}"))
                    .isEqualTo(json("{'said': 'hello'}"));
        }
    }

    @Test
    void aReplyThatIsNoJsonFailsIfItIsBinaryOrTheOutputHasNoPlaceForIt() {
        assertThat(start("/echo", "").failure("{'do': 'bytes'}").code()).isEqualTo("INVALID_OUTPUT");
        assertThat(start("/echo", ", 'mapping': {'output': {'price': '$.last'}}")
                        .failure("{'do': 'prose'}")
                        .code())
                .isEqualTo("INVALID_OUTPUT");
        service.start(entry(TOMCAT.getConnector().getLocalPort(), "/echo", "")
                .replace("'external'", "'output': {'price': 'number'}, 'external'"));
        assertThat(service.failure("{'do': 'prose'}").code()).isEqualTo("INVALID_OUTPUT");
    }

    @Test
    void mappingsAndHeadersApply() {
        start("/echo", ", 'headers': {'X-A': '$.a'}, 'mapping': {'input': {'x.y': '$.a'}, 'output': {'z': '$.x.y'}}");

        assertThat(service.call("{'a': 'A'}")).isEqualTo(json("{'z': 'A'}"));
        assertThat(HANDSHAKE.get().getHeaders())
                .containsEntry("x-a", List.of("A"))
                .containsEntry("idempotency-key", List.of("key"))
                .containsKey("traceparent")
                .doesNotContainKey("sec-websocket-extensions");
        assertThat(service.failure("{'a': 'A\\r\\nX-B: b'}").code()).isEqualTo("INVALID_INPUT");
    }

    @Test
    void aReplyIsBoundedEvenIfItNeverEnds() {
        start("/echo", ", 'max_message_bytes': 10");

        assertThat(service.call("{'a': 'xy'}")).hasSize(1);
        assertThat(service.failure("{'a': 'xyz'}").code()).isEqualTo("LIMIT_EXCEEDED");
        assertThat(service.failure("{'do': 'flood'}").code()).isEqualTo("LIMIT_EXCEEDED");
    }

    @Test
    void aSlowReplyEndsAtTheDeadline() {
        service.timeout = Duration.ofMillis(500);

        assertThat(start("/echo", "").failure("{'do': 'hang'}").code()).isEqualTo("STEP_TIMEOUT");
    }

    @Test
    void aCloseBeforeTheReplyFailsByItsCodeAndShowsNoSecret() {
        service.environment.withProperty("KEY", "s3cret-key");
        Failure refused = start("/echo?key=${KEY}", "").failure("{'do': 'refuse'}");

        assertThat(refused).extracting(Failure::code, Failure::retryable).containsExactly("WEBSOCKET_1008", false);
        assertThat(refused.message()).endsWith("bad key=[REDACTED]");
        assertThat(service.failure("{'do': 'restart'}").retryable()).isTrue();

        service.environment.withProperty("KEY", "s3c");
        assertThat(start("/echo?key=${KEY}", "").failure("{'do': 'refuse'}").message())
                .endsWith("bad key=[REDACTED]");
    }

    @Test
    void aFailedHandshakeIsReportedAndNoRedirectIsFollowed() {
        assertThat(start("/moved", "").failure("{}").code()).isEqualTo("HTTP_302");
        assertThat(service.start(entry(FreePorts.next(), "/", "")).failure("{}").code())
                .isEqualTo("CONNECTION_FAILED");
    }

    @Test
    void anEndpointTakesNoInput() {
        assertThat(service.problems(entry(FreePorts.next(), "/{a}", "")).get(0))
                .contains("endpoint: cannot hold an input");
    }
}
