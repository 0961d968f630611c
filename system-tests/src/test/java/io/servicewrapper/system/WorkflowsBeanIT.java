package io.servicewrapper.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.OperationException;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.support.Json;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.UrlResource;
import tools.jackson.databind.JsonNode;

/** An application with no web server and no {@code conn-config}, on the embedded broker. */
class WorkflowsBeanIT {

    private static final CountDownLatch release = new CountDownLatch(1);
    private static ConfigurableApplicationContext application;
    private static Workflows workflows;

    record Amount(BigDecimal net) {}

    @EnableAutoConfiguration
    static class Shop {

        private final Workflows own;

        Shop(Workflows own) {
            this.own = own;
        }

        @OperationHandler("double")
        Amount twice(Amount amount) {
            return new Amount(amount.net().add(amount.net()));
        }

        @OperationHandler("delegate")
        CompletionStage<JsonNode> delegate(Amount amount) {
            return own.run(cookbook("double", ""), amount).thenApply(record -> record.path("api_output"));
        }

        @OperationHandler("stubborn")
        void stubborn() {
            while (release.getCount() > 0) {
                Thread.interrupted();
                LockSupport.parkNanos(1_000_000);
            }
        }
    }

    private static String cookbook(String operation, String more) {
        return "{\"steps\": [{\"service\": \"shop\", \"operation\": \"" + operation + "\"" + more + "}]}";
    }

    @BeforeAll
    static void start() {
        application = new SpringApplicationBuilder(Shop.class)
                .web(WebApplicationType.NONE)
                .run("--spring.application.name=shop");
        workflows = application.getBean(Workflows.class);
    }

    @AfterAll
    static void stop() {
        release.countDown();
        application.close();
    }

    @Test
    void aHandlerMayItselfAwaitARun() throws Exception {
        JsonNode record = workflows
                .run(cookbook("delegate", ""), new Amount(new BigDecimal("9.95")))
                .get(30, TimeUnit.SECONDS);

        assertThat(Json.text(record.path("api_output"))).isEqualTo("{\"net\":19.90}");
    }

    @Test
    void submitGivesTheIdOrTheFaults() throws Exception {
        assertThat(workflows
                        .submit(Map.of("workflow_id", "mine", "steps", List.of(Map.of("service", "shop"))))
                        .get(30, TimeUnit.SECONDS))
                .isEqualTo("mine");
        assertThatThrownBy(() -> workflows.submit("{\"steps\": []}").join())
                .cause()
                .isInstanceOfSatisfying(
                        OperationException.class, e -> assertThat(e.code()).isEqualTo("INVALID_COOKBOOK"));
    }

    @Test
    void aCookbookMayBeAFileInYamlOrJson(@TempDir Path folder) throws Exception {
        Path yaml =
                Files.writeString(folder.resolve("double.yaml"), "steps:\n  - {service: shop, operation: double}\n");
        Path json = Files.writeString(folder.resolve("double.json"), "// Doubles\n" + cookbook("double", ""));

        for (Object file : List.of(yaml, json, yaml.toFile(), new UrlResource(yaml.toUri()))) {
            JsonNode record =
                    workflows.run(file, new Amount(new BigDecimal("9.95"))).get(30, TimeUnit.SECONDS);

            assertThat(Json.text(record.path("api_output"))).isEqualTo("{\"net\":19.90}");
        }
    }

    @Test
    void aFileThatCannotBeReadIsNamedAndTextNamesNoFile(@TempDir Path folder) throws Exception {
        Path broken = Files.writeString(folder.resolve("broken.yaml"), "steps:\n  - input: {{name}}\n");

        Map.<Object, String>of(
                        broken,
                        "broken.yaml, line 2: not valid YAML",
                        new ClassPathResource("gone.yaml"),
                        "class path resource [gone.yaml] does not exist",
                        "classpath:gone.yaml",
                        "pass a Path or a Resource")
                .forEach((source, message) -> assertThat(workflows.submit(source))
                        .failsWithin(Duration.ZERO)
                        .withThrowableThat()
                        .havingCause()
                        .isInstanceOf(OperationException.class)
                        .withMessageContaining(message));
    }

    @Test
    void aRunGoesOnWithoutAHandlerThatIgnoresItsTimeout() throws Exception {
        JsonNode record = workflows
                .run(cookbook("stubborn", ", \"timeout_ms\": 50, \"retry\": {\"delay_ms\": 1}"))
                .get(30, TimeUnit.SECONDS);

        assertThat(record.path("error_code").asString()).isEqualTo("STEP_TIMEOUT");
        assertThat(record.path("attempts").intValue()).isEqualTo(3);
    }

    @Test
    void aFailedRecordIsReplayed() throws Exception {
        JsonNode failed =
                workflows.run(cookbook("double", ""), Map.of("net", "much")).get(30, TimeUnit.SECONDS);

        JsonNode record = workflows.run(failed, Map.of("net", 2)).get(30, TimeUnit.SECONDS);

        assertThat(record.path("workflow_id")).isEqualTo(failed.path("workflow_id"));
        assertThat(record.at("/api_output/net").intValue()).isEqualTo(4);
    }
}
