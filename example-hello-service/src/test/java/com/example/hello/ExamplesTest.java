package com.example.hello;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.dev.EmbeddedBroker;
import io.servicewrapper.internal.discovery.LiveServiceCatalogue;
import io.servicewrapper.internal.discovery.ServiceAnnouncer;
import io.servicewrapper.internal.discovery.ServiceCatalogue;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.test.Scenario;
import io.servicewrapper.test.ScenarioRun;
import io.servicewrapper.test.WorkflowTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;

@WorkflowTest
class ExamplesTest {

    @Autowired
    OperationRegistry operations;

    @Autowired
    Scenario scenario;

    @Test
    void theDocumentCookbookPassesAFileFromOneStepToTheNext() {
        ScenarioRun run = scenario.start(Path.of("../examples/document.json"));

        assertThat(run.record().at("/steps/render/output/letter/storage_ref").asString())
                .startsWith("minio://workflow/content/");
        assertThat(run.output()).hasToString("{\"filename\":\"letter.txt\",\"words\":9}");
    }

    @Test
    void theOrderCookbookChecksTheStockOfEachLine() {
        ScenarioRun run = scenario.start(Path.of("../examples/order.json"));

        assertThat(run.output().path("stock").findValues("backordered"))
                .map(Object::toString)
                .containsExactly("0", "0", "2");
    }

    @Test
    void theWeeklyGreetingRunsByItself() {
        scenario.startSchedules();
        // A day more, since a week with a clock change is longer.
        scenario.advance(Duration.ofDays(8));

        ScenarioRun run = scenario.runs().get(0);
        assertThat(run.id()).startsWith("hello-service.weekly-greeting@");
        assertThat(run.output().path("message").asString()).contains("team");
    }

    @Test
    void everyExamplePassesTheCheckAgainstThisService() throws IOException {
        try (Broker broker = new EmbeddedBroker(operations.service(), 1, Clock.systemUTC());
                Stream<Path> files = Files.list(Path.of("../examples"))) {
            ServiceCatalogue catalogue = LiveServiceCatalogue.listening(broker, Clock.systemUTC());
            ServiceAnnouncer announcer = new ServiceAnnouncer(broker, operations, "", Clock.systemUTC(), any -> {});
            announcer.start();
            await().until(() -> !catalogue.services().isEmpty());

            List<Path> examples =
                    files.filter(file -> file.toString().endsWith(".json")).toList();
            assertThat(examples).isNotEmpty().allSatisfy(file -> {
                Cookbook cookbook = Cookbook.checked(Json.read(Files.readAllBytes(file)), RunLimits.DEFAULTS);
                assertThat(catalogue.check(cookbook).faults()).isEmpty();
            });
            announcer.stop();
        }
    }
}
