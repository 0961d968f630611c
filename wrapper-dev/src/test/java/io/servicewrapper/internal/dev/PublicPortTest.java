package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.testservers.FreePorts;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.rabbitmq.autoconfigure.RabbitConnectionDetails;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

/** What a stranger sees of an application whose broker is down. The broker is named by a bean alone. */
class PublicPortTest {

    private static final int BROKER_PORT = FreePorts.next();

    @TempDir
    Path folder;

    private ConfigurableApplicationContext application;

    @EnableAutoConfiguration
    static class Shop {
        private final ObjectProvider<Workflows> workflows;

        Shop(ObjectProvider<Workflows> workflows) {
            this.workflows = workflows;
        }

        @Bean
        RabbitConnectionDetails broker() {
            return () -> List.of(new RabbitConnectionDetails.Address("127.0.0.1", BROKER_PORT));
        }

        @OperationHandler("cancel")
        CompletableFuture<Void> cancel() {
            return workflows.getObject().cancel("wf-1");
        }
    }

    @AfterEach
    void stop() {
        application.close();
    }

    @Test
    void noAnswerHasTheBrokersAddressAndReadinessMayLeaveTheBrokerOut() throws Exception {
        start("--wrapper.mq.affects-readiness=no", "--wrapper.routes.docs=false");

        assertThat(application.getBean(Broker.class).status().note()).contains("127.0.0.1:" + BROKER_PORT);
        for (String path : List.of("/health", "/actuator/health", "/cancel")) {
            HttpResponse<String> answer = get(path);
            assertThat(answer.statusCode()).as(path).isEqualTo(503);
            assertThat(answer.body()).as(path).doesNotContain("127.0.0.1", ":" + BROKER_PORT + ":");
        }
        assertThat(get("/actuator/health/readiness").statusCode()).isEqualTo(200);
        assertThat(get("/openapi.json").statusCode()).isEqualTo(200);
        assertThat(get("/docs").statusCode()).isEqualTo(404);
        assertThat(get("/docs/start.js").statusCode()).isEqualTo(404);
    }

    @Test
    void eachRouteCanBeTurnedOff() throws Exception {
        start("--wrapper.routes.health=false", "--wrapper.routes.openapi=off", "--wrapper.routes.endpoints=false");

        for (String path : List.of("/health", "/openapi.json", "/docs", "/cancel")) {
            assertThat(get(path).statusCode()).as(path).isEqualTo(404);
        }
        assertThat(get("/actuator/health/readiness").statusCode()).isEqualTo(503);
    }

    private void start(String... settings) throws IOException {
        Files.writeString(folder.resolve("operations.json"), """
                {"operations": {"cancel": {"endpoint": "/cancel", "method": "GET"}}}""");
        application = new SpringApplicationBuilder(Shop.class)
                .properties(Map.of(
                        "server.port", 0,
                        "server.address", "127.0.0.1",
                        "spring.application.name", "shop",
                        "management.endpoint.health.show-details", "always",
                        "wrapper.mq.confirm-timeout", "100ms",
                        "wrapper.config-dir", folder.toString(),
                        "wrapper.storage.url", folder.resolve("store").toUri().toString()))
                .run(settings);
    }

    private HttpResponse<String> get(String path) throws Exception {
        String port = application.getEnvironment().getProperty("local.server.port");
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
    }
}
