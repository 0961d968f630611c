package io.servicewrapper.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.OperationException;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.discovery.ServiceCatalogue;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import tools.jackson.databind.JsonNode;

/** A gateway on the embedded broker and a loopback port, in a service with two operations. */
final class GatewayFixture implements AutoCloseable {
    static final String TOKEN = "a-token-that-is-long-enough";
    static final String WITH_TOKEN = "--wrapper.gateway.token=" + TOKEN;
    static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    record Item(String name) {}

    record Reply(int status, String text, java.net.http.HttpHeaders headers) {
        JsonNode json() {
            return Json.read(text);
        }

        String at(String pointer) {
            return json().at(pointer).asString("");
        }

        String header(String name) {
            return headers.firstValue(name).orElse("");
        }
    }

    @EnableAutoConfiguration
    static class Shop {
        final List<String> packed = new CopyOnWriteArrayList<>();
        volatile boolean declines = true;

        @OperationHandler("pack")
        Item pack(Item item) {
            packed.add(item.name());
            return item;
        }

        @OperationHandler("charge")
        Item charge(Item item) {
            if (declines) {
                throw new OperationException(409, "DECLINED", "The card was declined");
            }
            return item;
        }
    }

    final ConfigurableApplicationContext context;

    GatewayFixture(String... settings) {
        this(List.of(), settings);
    }

    GatewayFixture(List<Class<?>> more, String... settings) {
        context = new SpringApplicationBuilder(Shop.class)
                .sources(more.toArray(Class<?>[]::new))
                .properties(
                        "spring.application.name=shop",
                        "server.port=0",
                        "server.address=127.0.0.1",
                        "wrapper.gateway.enabled=true")
                .run(settings);
        if (context.containsBean("wrapperRunControl")) {
            await().until(() ->
                    !context.getBean(ServiceCatalogue.class).services().isEmpty());
        }
    }

    Shop shop() {
        return context.getBean(Shop.class);
    }

    int port() {
        return context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
    }

    Reply get(String path) {
        return send("GET", path, "", "Authorization", "Bearer " + TOKEN);
    }

    Reply post(String path, String body, String... headers) {
        return send(
                "POST",
                path,
                body,
                Stream.concat(Stream.of("Authorization", "Bearer " + TOKEN), Stream.of(headers))
                        .toArray(String[]::new));
    }

    /** With no headers but the given ones. */
    Reply send(String method, String path, String body, String... headers) {
        HttpRequest.Builder request = request(path).method(method, HttpRequest.BodyPublishers.ofString(body));
        HttpResponse<String> response = HTTP.sendAsync(
                        (headers.length == 0 ? request : request.headers(headers)).build(),
                        HttpResponse.BodyHandlers.ofString())
                .orTimeout(30, TimeUnit.SECONDS)
                .join();
        return new Reply(response.statusCode(), response.body(), response.headers());
    }

    HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port() + path));
    }

    /** Sends a request's head as it is written, and leaves the answer unread. */
    Socket raw(String... lines) throws IOException {
        Socket socket = new Socket();
        socket.setReceiveBufferSize(1024);
        socket.setSoTimeout(20_000);
        socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port()));
        socket.getOutputStream().write((String.join("\r\n", lines) + "\r\n\r\n").getBytes(UTF_8));
        return socket;
    }

    static int status(Socket socket) throws IOException {
        return Integer.parseInt(new String(socket.getInputStream().readNBytes(12), UTF_8).substring(9));
    }

    void awaitStatus(String path, String status) {
        await().untilAsserted(() -> assertThat(get(path).at("/status")).isEqualTo(status));
    }

    static String run(String id, String operation) {
        return """
                {"workflow_id": "%s", "steps": [{"step_id": "only", "service": "shop", "operation": "%s", "input": {"name": "%1$s"}}]}
                """.formatted(id, operation);
    }

    static String waiting(String id) {
        return """
                {"workflow_id": "%s", "steps": [{"step_id": "approval", "type": "signal", "name": "go", "timeout": "1m"}]}
                """.formatted(id);
    }

    @Override
    public void close() {
        context.close();
    }
}
