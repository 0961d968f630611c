package io.servicewrapper.internal.invoker.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.contract.ApiDocumentation;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.FieldMapSchemas;
import io.servicewrapper.internal.support.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import org.springframework.mock.env.MockEnvironment;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.StringNode;

/** A loopback HTTP server that writes exactly the bytes that a test gives it, and a client for it. */
public final class ScriptedServer implements AutoCloseable {
    public record Received(String line, Map<String, String> headers, String body) {}

    public interface Script {
        void answer(Socket socket) throws Exception;
    }

    public static final RunLimits LIMITS = new RunLimits(1 << 20, 200, 32, 100, 100, 100, 100_000);

    public final List<Received> received = new CopyOnWriteArrayList<>();
    final List<Socket> connections = new CopyOnWriteArrayList<>();
    public final HttpSender sender = new HttpSender();
    public volatile Script script;

    private final ServerSocket server;
    private final CompletableFuture<Void> accepting;
    private final ExecutorService threads = Executors.newCachedThreadPool();

    public ScriptedServer() {
        try {
            server = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        reply(200, "{}");
        accepting = CompletableFuture.runAsync(this::accept, threads);
    }

    public String url() {
        return "http://127.0.0.1:" + server.getLocalPort();
    }

    public void reply(int status, String body, String... headers) {
        reply(status, body.getBytes(UTF_8), headers);
    }

    public void reply(int status, byte[] body, String... headers) {
        script = socket -> {
            write(
                    socket,
                    "HTTP/1.1 " + status + " X\r\nContent-Length: " + body.length + "\r\n"
                            + Arrays.stream(headers)
                                    .map(header -> header + "\r\n")
                                    .collect(Collectors.joining()) + "\r\n");
            socket.getOutputStream().write(body);
        };
    }

    public static void write(Socket socket, String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(UTF_8));
    }

    OperationInvoker invoker(String baseUrl, String method, String endpoint) {
        Contract contract = new Contract(
                "op",
                "",
                null,
                endpoint,
                method,
                false,
                null,
                null,
                null,
                null,
                null,
                List.of(),
                FieldMapSchemas.ANY_OBJECT,
                FieldMapSchemas.ANY_VALUE,
                null,
                null,
                ApiDocumentation.NONE);
        return new HttpInvokerFactory(new WrappedService(baseUrl, new MockEnvironment()), sender, LIMITS)
                .invoker(contract);
    }

    JsonNode post() throws Exception {
        return invoker(url(), "POST", null).invoke(Json.object(), call(20_000));
    }

    static OperationAttempt call(long millis) {
        return new OperationAttempt(
                "shop",
                "wf-é\r\nX: 1",
                "c 100%",
                "pay",
                Optional.of(IntNode.valueOf(7)),
                Optional.empty(),
                Optional.of(StringNode.valueOf("ann")),
                1,
                "key-1",
                Optional.empty(),
                Instant.now().plusMillis(millis),
                () -> false,
                true);
    }

    static Failure failureOf(Callable<JsonNode> call) throws Exception {
        try {
            throw new AssertionError("Expected a failure, but got " + call.call());
        } catch (FailureException e) {
            return e.failure();
        }
    }

    private void accept() {
        try {
            while (true) {
                Socket socket = server.accept();
                socket.setTcpNoDelay(true);
                connections.add(socket);
                threads.execute(() -> serve(socket));
            }
        } catch (IOException ignored) {
            // The test is over.
        }
    }

    private void serve(Socket socket) {
        try (socket) {
            BufferedReader in =
                    new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.ISO_8859_1));
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                Map<String, String> headers = new HashMap<>();
                for (String header = in.readLine(); !header.isEmpty(); header = in.readLine()) {
                    String[] parts = header.split(": ", 2);
                    headers.put(parts[0], parts[1]);
                }
                byte[] body = new byte[Integer.parseInt(headers.getOrDefault("Content-Length", "0"))];
                for (int n = 0; n < body.length; n++) {
                    body[n] = (byte) in.read();
                }
                received.add(new Received(line.replace(" HTTP/1.1", ""), headers, new String(body, UTF_8)));
                script.answer(socket);
            }
        } catch (Exception ignored) {
            // The script or the client has closed the connection.
        }
    }

    void dropConnections() throws IOException {
        for (Socket socket : connections) {
            if (!socket.isClosed()) {
                socket.shutdownOutput();
                socket.close();
            }
        }
    }

    void stopListening() throws IOException {
        server.close();
        // The port stays open until the thread that waits on it has woken.
        accepting.join();
    }

    @Override
    public void close() throws IOException {
        server.close();
        sender.close();
        threads.shutdownNow();
    }
}
