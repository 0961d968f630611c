package io.servicewrapper.manual;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.ContentDescriptor;
import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.message.ControlMessage;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.manual.ManualExample.Kind;
import io.servicewrapper.test.Scenario;
import io.servicewrapper.test.ScenarioRun;
import io.servicewrapper.test.WorkflowTest;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.context.annotation.Configuration;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.ContextConfiguration;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Gives each example of the manual to the part of the product that reads its kind. */
@WorkflowTest
@SpringBootTest(
        classes = ExamplesTest.App.class,
        webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
        properties = {
            "server.address=127.0.0.1",
            "wrapper.service.name=" + ManualService.NAME,
            "wrapper.service.version=1",
            "wrapper.gateway.enabled=true",
            "wrapper.gateway.token=" + Loopback.TOKEN
        })
@ContextConfiguration(initializers = ManualService.class)
@DirtiesContext
class ExamplesTest {

    /** What lone steps read, so that their conditions hold and their loops have an item. */
    private static final JsonNode INPUT = Json.read(
            "{\"approved\": true, \"total\": 100, \"account\": 7, \"order\": {\"lines\": [{\"sku\": \"A-1\"}]}}");

    @Configuration
    @EnableAutoConfiguration
    static class App {}

    @Configuration
    static class SettingsAlone {}

    @Autowired
    Scenario scenario;

    @LocalServerPort
    int port;

    @Test
    void handlersAndContractsStartAsOneService(@Autowired OperationRegistry operations) {
        assertThat(operations.all())
                .extracting(operation -> operation.contract().name())
                .contains("README-good-day", "operations-place-order", "send-mail", "checkout")
                .anyMatch(name -> name.startsWith("external-md-"));
    }

    static List<ManualExample> cookbooks() {
        return ManualExample.of(Kind.COOKBOOK, Kind.STEP);
    }

    /** A task runs the handler that its page shows, or else a stub. */
    @ParameterizedTest
    @MethodSource("cookbooks")
    void aCookbookRunsToItsEnd(ManualExample example) {
        ObjectNode cookbook = (ObjectNode) example.tree();
        if (example.kind() == Kind.STEP) {
            cookbook = Json.object()
                    .set("api_input", INPUT)
                    .set("steps", Json.array().add(cookbook));
        }
        // The manual's interceptor refuses a run with no person.
        cookbook.withObjectProperty("_system").put("person_id", 1).put("tenant_id", 1);
        objects(cookbook)
                .filter(step -> step.has("service"))
                .toList()
                .forEach(task -> serve(example, (ObjectNode) task));

        ScenarioRun run = scenario.start(cookbook);
        objects(cookbook)
                .filter(step -> step.path("type").asString("").equals("signal"))
                .forEach(step -> run.signal(step.path("name").asString(), Map.of()));
        run.advanceToEnd();

        assertThat(run.record().path("status").asString())
                .as(run.record().toString())
                .isEqualTo("completed");
        assertThat(run.calls()).isNotEmpty();
    }

    static List<ManualExample> settings() {
        return ManualExample.of(Kind.SETTINGS);
    }

    @ParameterizedTest
    @MethodSource("settings")
    void settingsPassTheCheckAtStartUp(ManualExample example, @TempDir Path folder) throws IOException {
        String file = example.language().equals("json") ? "config.json" : "application." + example.language();
        Files.writeString(folder.resolve(file), example.text());
        var application = new SpringApplicationBuilder(SettingsAlone.class)
                .web(WebApplicationType.NONE)
                .registerShutdownHook(false)
                .properties(new HashMap<String, Object>(example.variables()))
                .properties("spring.application.name=" + ManualService.NAME);

        try (var context =
                application.run("--wrapper.config-dir=" + folder, "--spring.config.location=" + folder.toUri())) {
            assertThat(context.getEnvironment().getPropertySources())
                    .anyMatch(source -> source.getName().contains(file));
        }
    }

    static List<ManualExample> signals() {
        return ManualExample.of(Kind.SIGNAL);
    }

    @ParameterizedTest
    @MethodSource("signals")
    void aSignalIsReadWhole(ManualExample example) {
        assertThat(ControlMessage.of(example.tree(), RunLimits.DEFAULTS).toJson())
                .isEqualTo(example.tree());
    }

    static List<ManualExample> descriptors() {
        return ManualExample.of(Kind.DESCRIPTOR);
    }

    @ParameterizedTest
    @MethodSource("descriptors")
    void aDescriptorHasTheFieldsOfARealOne(ManualExample example) throws Exception {
        assertThat(ContentDescriptor.of(example.tree()).storageRef().orElseThrow())
                .matches(ContentResolver::isReference);
        assertThat(body(new Loopback(port).post("/content?filename=a.pdf", "x".repeat(20_000)))
                        .propertyNames())
                .containsAll(example.tree().propertyNames());
    }

    static List<ManualExample> searches() {
        return ManualExample.of(Kind.SEARCH);
    }

    @ParameterizedTest
    @MethodSource("searches")
    void theGatewayAnswersASearch(ManualExample example) throws Exception {
        HttpResponse<String> reply = new Loopback(port).post("/workflows/search", example.text());

        assertThat(reply.statusCode()).as(reply.body()).isEqualTo(200);
    }

    static List<ManualExample> replies() {
        return ManualExample.of(Kind.HEALTH, Kind.PROBLEM, Kind.GROUPS, Kind.FINDING);
    }

    @ParameterizedTest
    @MethodSource("replies")
    void aReplyHasTheFieldsOfARealOne(ManualExample example) throws Exception {
        Loopback service = new Loopback(port);
        JsonNode real = switch (example.kind()) {
            case HEALTH -> body(service.get("/health"));
            case PROBLEM -> body(service.post("/api/orders", "{}"));
            case GROUPS -> body(service.post("/workflows/search", "{\"group_by\": [\"status\"]}"));
            default ->
                body(service.post("/workflows/check", "{\"steps\": [{}]}")).at("/faults/0");
        };

        assertThat(real.propertyNames()).containsAll(example.tree().propertyNames());
    }

    private void serve(ManualExample example, ObjectNode task) {
        String operation = task.path("operation").asString();
        ManualService.JAVA
                .handlerOf(example.page(), operation)
                .ifPresentOrElse(
                        name -> task.put("service", ManualService.NAME).put("operation", name),
                        () -> scenario.stub(task.path("service").asString(), operation, Map.of()));
    }

    private static JsonNode body(HttpResponse<String> reply) {
        return Json.read(reply.body());
    }

    private static Stream<JsonNode> objects(JsonNode tree) {
        return Stream.concat(
                Stream.of(tree).filter(JsonNode::isObject), tree.valueStream().flatMap(ExamplesTest::objects));
    }
}
