package io.servicewrapper.internal.invoker.http;

import static io.servicewrapper.internal.invoker.http.ScriptedServer.call;
import static io.servicewrapper.internal.invoker.http.ScriptedServer.failureOf;
import static io.servicewrapper.internal.invoker.http.ScriptedServer.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.health.contributor.Status;
import org.springframework.mock.env.MockEnvironment;
import tools.jackson.databind.JsonNode;

class HttpConnectionsTest {
    private final ScriptedServer server = new ScriptedServer();
    private final ExecutorService callers = Executors.newCachedThreadPool();

    @AfterEach
    void stop() throws IOException {
        callers.shutdownNow();
        server.close();
    }

    @ParameterizedTest
    @ValueSource(ints = {302, 307, 401, 407, 408, 421, 503})
    void noStatusMakesTheClientSendAgain(int status) throws Exception {
        server.reply(status, "", "Location: /elsewhere", "Retry-After: 0");
        assertThat(failureOf(server::post).code()).isEqualTo("HTTP_" + status);
        assertThat(server.received).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET", "POST"})
    void aRequestThatTheServerHangsUpOnIsNotSentAgain(String method) throws Exception {
        server.post();
        server.script = Socket::close;
        Failure failure =
                failureOf(() -> server.invoker(server.url(), method, null).invoke(Json.object(), call(20_000)));
        assertThat(failure.code()).isEqualTo("CONNECTION_FAILED");
        assertThat(server.received).hasSize(2);
    }

    @Test
    void connectionsAreReusedAndOneThatTheServerClosedCostsNoAttempt() throws Exception {
        server.post();
        server.post();
        assertThat(server.connections).hasSize(1);
        server.dropConnections();
        assertThat(server.post()).isEqualTo(Json.object());
        assertThat(server.received).hasSize(3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Content-Length: 50\r\n\r\n{}", "Transfer-Encoding: chunked\r\n\r\n2\r\n{}\r\n"})
    void aBodyThatIsCutOffIsAFailedConnection(String rest) throws Exception {
        server.script = socket -> {
            write(socket, "HTTP/1.1 200 OK\r\n" + rest);
            socket.close();
        };
        assertThat(failureOf(server::post).code()).isEqualTo("CONNECTION_FAILED");
    }

    @Test
    void theConnectionOfAnHttp10ReplyIsNotReused() throws Exception {
        server.script = socket -> write(socket, "HTTP/1.0 200 OK\r\nContent-Length: 0\r\n\r\n");
        server.post();
        server.post();
        assertThat(server.connections).hasSize(2);
    }

    @Test
    void aRefusedConnectionIsTransient() throws Exception {
        server.stopListening();
        assertThat(failureOf(server::post).type()).isEqualTo(ErrorType.TRANSIENT);
    }

    @Test
    void theDeadlineEndsABodyThatTrickles() throws Exception {
        server.script = socket -> {
            write(socket, "HTTP/1.1 200 OK\r\nContent-Length: 2000\r\n\r\n");
            for (int n = 0; n < 2000; n++) {
                write(socket, " ");
                Thread.sleep(10);
            }
        };
        assertThat(failureOf(() -> server.invoker(server.url(), "POST", null).invoke(Json.object(), call(300)))
                        .code())
                .isEqualTo("STEP_TIMEOUT");
    }

    @Test
    void anInterruptEndsACall() {
        server.script = socket -> {};
        Future<JsonNode> call = callers.submit(server::post);
        await().until(() -> server.received.size() == 1);
        callers.shutdownNow();
        assertThatThrownBy(call::get).hasCauseInstanceOf(InterruptedException.class);
    }

    @Test
    void aHundredCallsAreInFlightAtOnce() throws Exception {
        CountDownLatch arrived = new CountDownLatch(100);
        ScriptedServer.Script reply = server.script;
        server.script = socket -> {
            arrived.countDown();
            arrived.await();
            reply.answer(socket);
        };
        Callable<JsonNode> post = server::post;
        for (Future<JsonNode> call : callers.invokeAll(Collections.nCopies(100, post))) {
            assertThat(call.get()).isEqualTo(Json.object());
        }
    }

    @Test
    void theWrappedServiceIsUpWhileItAnswersBelow500() {
        server.reply(404, "");
        assertThat(health(new MockEnvironment(), true)).isEqualTo(Status.UP);
        assertThat(server.received.get(0).line()).isEqualTo("GET /ping");
        server.reply(500, "");
        assertThat(health(new MockEnvironment(), true)).isEqualTo(Status.DOWN);
        server.script = socket -> {};
        assertThat(health(new MockEnvironment(), true)).isEqualTo(Status.DOWN);
    }

    @Test
    void healthAsksNeitherThisApplicationNorAServiceThatNoOperationUses() {
        MockEnvironment own = new MockEnvironment()
                .withProperty("local.server.port", "" + URI.create(server.url()).getPort());
        assertThat(health(own, true)).isEqualTo(Status.UP);
        assertThat(health(new MockEnvironment(), false)).isEqualTo(Status.UP);
        assertThat(server.received).isEmpty();
    }

    private Status health(MockEnvironment environment, boolean needed) {
        return new WrappedServiceHealth(
                        new WrappedService(server.url(), environment), server.sender, "ping", () -> needed)
                .health()
                .getStatus();
    }
}
