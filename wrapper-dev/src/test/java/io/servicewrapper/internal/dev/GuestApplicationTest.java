package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.config.annotation.ViewControllerRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** An application with controllers on the paths of endpoints, and a Jackson setting that drops empty values. */
@ExtendWith(OutputCaptureExtension.class)
class GuestApplicationTest {

    private static ConfigurableApplicationContext application;
    private static String startUpLog;

    @EnableAutoConfiguration
    @RestController
    static class Shop implements WebMvcConfigurer {
        @PostMapping(path = "/orders/{number}/refund", consumes = "application/json")
        String refund() {
            return "controller";
        }

        @RequestMapping("/any")
        String any() {
            return "controller";
        }

        @GetMapping({"/items/latest", "/users/{id}", "/other-method", "/app/**"})
        String get() {
            return "controller";
        }

        @Override
        public void addViewControllers(ViewControllerRegistry views) {
            views.addStatusController("/view", HttpStatus.GONE);
        }

        Map<String, String> handle() {
            return Map.of("by", "endpoint");
        }

        @OperationHandler("echo")
        JsonNode echo(JsonNode input) {
            return input;
        }
    }

    @BeforeAll
    static void start(@TempDir Path folder, CapturedOutput output) throws IOException {
        ObjectNode operations = Json.object();
        for (String route : List.of(
                "POST /orders/:id/refund",
                "PUT /any",
                "GET /items/{id}",
                "GET /users/me",
                "POST /other-method",
                "GET /app/data",
                "GET /view")) {
            String[] parts = route.split(" ", -1);
            operations
                    .putObject("op" + operations.size())
                    .put("handler", "shop.handle")
                    .put("method", parts[0])
                    .put("endpoint", parts[1]);
        }
        Files.writeString(folder.resolve("operations.json"), "{\"operations\": " + operations + "}");
        application = new SpringApplicationBuilder(Shop.class)
                .initializers(context -> context.getBeanFactory().registerAlias("guestApplicationTest.Shop", "shop"))
                .run(
                        "--server.port=0",
                        "--server.address=127.0.0.1",
                        "--spring.application.name=shop",
                        "--spring.jackson.default-property-inclusion=non_empty",
                        "--wrapper.config-dir=" + folder);
        startUpLog = output.getAll();
    }

    @AfterAll
    static void stop() {
        application.close();
    }

    @ParameterizedTest
    @CsvSource({
        "POST, /orders/7/refund, controller",
        "PUT, /any, controller",
        "GET, /items/latest, controller",
        "GET, /items/7, endpoint",
        "GET, /users/7, controller",
        "GET, /users/me, endpoint",
        "GET, /other-method, controller",
        "POST, /other-method, endpoint",
        "GET, /app/data, endpoint"
    })
    void aControllerKeepsItsPathAndElseTheNarrowerPatternWins(String method, String path, String server)
            throws Exception {
        assertThat(send(method, path, "application/json").body()).contains(server);
    }

    @Test
    void whatTheControllerRefusesDoesNotReachTheEndpoint() throws Exception {
        assertThat(send("POST", "/orders/7/refund", "application/x-www-form-urlencoded")
                        .statusCode())
                .isEqualTo(415);
        assertThat(send("GET", "/view", "application/json").statusCode()).isEqualTo(410);
    }

    @Test
    void startUpSaysWhoServesAndTheDocumentListsOnlyWhatIsServed() throws Exception {
        assertThat(startUpLog.lines())
                .anyMatch(line -> line.matches(".*WARN.*\"op0\".*POST /orders/\\{id}/refund.*Shop.refund.*"))
                .noneMatch(line -> line.contains("/other-method"));
        assertThat(Json.read(send("GET", "/openapi.json", "application/json").body())
                        .path("paths")
                        .propertyNames())
                .containsExactlyInAnyOrder("/items/{id}", "/users/me", "/other-method", "/app/data");
    }

    @Test
    void aSubmittedCookbookKeepsItsEmptyValues() throws Exception {
        Map<String, Object> step = Map.of("step_id", "a", "service", "shop", "operation", "echo", "input", Map.of());

        JsonNode record = application
                .getBean(Workflows.class)
                .run(Map.of("steps", List.of(step)), Map.of("secret", "x", "lines", List.of()))
                .get(60, TimeUnit.SECONDS);

        assertThat(record.at("/steps/a/output")).hasToString("{}");
        assertThat(record.toString()).contains("\"lines\":[]");
    }

    private static HttpResponse<String> send(String method, String path, String type) throws Exception {
        String port = application.getEnvironment().getProperty("local.server.port");
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                                .header("Content-Type", type)
                                .method(method, HttpRequest.BodyPublishers.noBody())
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
    }
}
