package io.servicewrapper.released;

import io.servicewrapper.OperationException;
import io.servicewrapper.OperationHandler;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;

/** A service with a gateway on the embedded broker, in this JVM and on a loopback port. */
record SampleApplication(ConfigurableApplicationContext context) implements AutoCloseable {

    static final String TOKEN = "token-of-the-sample-application";

    private static final HttpClient HTTP = HttpClient.newHttpClient();
    private static final String OPERATIONS = """
            {"operations": {
              "greet": {"endpoint": "/api/greet", "input": {"name": {"type": "string", "required": true}}},
              "write": {"mutates": true},
              "rated": {"endpoint": "/api/rated"},
              "fragile": {"endpoint": "/api/fragile"},
              "narrow": {"endpoint": "/api/narrow"}}}""";
    private static final String MIDDLEWARE = """
            {"middleware": [
              {"name": "rate-limit", "operations": ["rated"], "per_second": 0.01},
              {"name": "circuit-breaker", "operations": ["fragile"], "window": 1, "trial_calls": 1},
              {"name": "concurrency-limit", "operations": ["narrow"], "max": 1}]}""";

    record Person(String name) {}

    record Refusal(int status) {}

    @EnableAutoConfiguration
    static class Handlers {
        final CountDownLatch narrowEntered = new CountDownLatch(1);
        final CountDownLatch narrowMayReturn = new CountDownLatch(1);

        @OperationHandler("greet")
        Map<String, String> greet(Person person) {
            return Map.of("message", "Good day, " + person.name());
        }

        @OperationHandler("write")
        void write() {}

        @OperationHandler("refuse")
        void refuse(Refusal refusal) {
            throw new OperationException(refusal.status(), "REFUSED", "As asked");
        }

        @OperationHandler("hang")
        void hang() throws InterruptedException {
            new CountDownLatch(1).await();
        }

        @OperationHandler("rated")
        void rated() {}

        @OperationHandler("fragile")
        void fragile() {
            throw new OperationException(503, "DOWN", "It is down");
        }

        @OperationHandler("narrow")
        void narrow() throws InterruptedException {
            narrowEntered.countDown();
            narrowMayReturn.await();
        }
    }

    static SampleApplication start(Path folder, String... settings) throws IOException {
        Files.writeString(folder.resolve("operations.json"), OPERATIONS);
        Files.writeString(folder.resolve("middleware.json"), MIDDLEWARE);
        List<String> common = List.of(
                "--server.address=127.0.0.1",
                "--server.port=0",
                "--wrapper.config-dir=" + folder,
                "--wrapper.service.name=sample",
                "--wrapper.service.version=1",
                "--wrapper.mq.url=",
                "--wrapper.redis.url=",
                "--wrapper.storage.url=" + folder.resolve("store").toUri(),
                "--wrapper.gateway.enabled=true",
                "--wrapper.gateway.token=" + TOKEN);
        return new SampleApplication(SpringApplication.run(
                Handlers.class,
                Stream.concat(common.stream(), Stream.of(settings)).toArray(String[]::new)));
    }

    HttpResponse<String> get(String path) throws IOException, InterruptedException {
        return send("GET", path, "");
    }

    HttpResponse<String> post(String path, String body) throws IOException, InterruptedException {
        return send("POST", path, body);
    }

    /** @param headers names and values, which replace the token and the JSON content type */
    HttpResponse<String> send(String method, String path, String body, String... headers)
            throws IOException, InterruptedException {
        String port = context.getEnvironment().getRequiredProperty("local.server.port");
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .header("Authorization", "Bearer " + TOKEN)
                .header("Content-Type", "application/json")
                .timeout(Duration.ofMinutes(1));
        for (int i = 0; i < headers.length; i += 2) {
            request.setHeader(headers[i], headers[i + 1]);
        }
        return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    @Override
    public void close() {
        context.close();
    }
}
