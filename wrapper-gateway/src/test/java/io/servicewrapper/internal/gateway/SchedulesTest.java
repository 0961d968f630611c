package io.servicewrapper.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** A service's schedules by the real clock, as its gateway shows them. */
class SchedulesTest {
    @TempDir
    Path folder;

    @BeforeEach
    void ship() throws IOException {
        Files.writeString(Files.createDirectory(folder.resolve("cookbooks")).resolve("restock.yaml"), """
                schedule: {cron: "* * * * * *", zone: Europe/Prague}
                steps: [{service: shop, operation: pack, input: {name: "{{scheduled_at}}"}}]
                """);
    }

    @Test
    void theApiAndTheConsoleShowTheLastAndTheNextRun() {
        try (var gateway = new GatewayFixture("--wrapper.config-dir=" + folder)) {
            JsonNode schedule = await().atMost(Duration.ofSeconds(40))
                    .until(
                            () -> gateway.get("/services").json().at("/items/0/schedules/0"),
                            each -> each.path("last_firing").isString());

            Instant last = Instant.parse(schedule.path("last_firing").asString());
            assertThat(schedule.path("zone").asString()).isEqualTo("Europe/Prague");
            assertThat(schedule.path("last_workflow_id").asString()).isEqualTo("shop.restock@" + last);
            assertThat(Instant.parse(schedule.path("next_firing").asString())).isAfter(last);
            gateway.awaitStatus("/workflows/shop.restock@" + last, "completed");
            assertThat(gateway.shop().packed).contains(last.toString()).doesNotHaveDuplicates();
            assertThat(gateway.get("/console/services").text())
                    .contains("* * * * * *", "/console/run?id=shop.restock@", "<time data-upcoming");
        }
    }

    @Test
    void aScheduleThatIsTurnedOffIsShownSo() {
        try (var gateway = new GatewayFixture("--wrapper.config-dir=" + folder, "--wrapper.schedules.enabled=false")) {
            JsonNode schedule = gateway.get("/services").json().at("/items/0/schedules/0");

            assertThat(schedule.path("next_firing").isNull()).isTrue();
            assertThat(gateway.get("/console/services").text()).contains("turned off");
            assertThat(Thread.getAllStackTraces().keySet()).map(Thread::getName).doesNotContain("wrapper-schedules");
        }
    }
}
