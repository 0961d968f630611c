package io.servicewrapper.test;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.TestPropertySource;

@WorkflowTest
@TestPropertySource(properties = {"wrapper.service.name=shop", "wrapper.config-dir=classpath:scheduled"})
class ScheduledRunsTest {
    @Autowired
    Scenario scenario;

    @Test
    void noScheduleFiresUnasked() {
        scenario.advance(Duration.ofDays(2));

        assertThat(scenario.runs()).isEmpty();
        assertThat(Thread.getAllStackTraces().keySet()).map(Thread::getName).doesNotContain("wrapper-schedules");
    }

    @Test
    void startedSchedulesFireAsTheClockPassesThem() {
        Instant day = scenario.clock().instant().truncatedTo(ChronoUnit.DAYS).plus(Duration.ofDays(1));
        List<String> sent = new CopyOnWriteArrayList<>();
        scenario.stubAnswer("mail", "send", call -> {
            Instant firing = Instant.parse(call.input().path("at").asString());
            sent.add(call.input().path("kind").asString() + " "
                    + Duration.between(firing, scenario.clock().instant()));
            return null;
        });
        scenario.advance(Duration.between(scenario.clock().instant(), day.plus(Duration.ofMinutes(330))));

        scenario.startSchedules();
        scenario.advance(Duration.ofMinutes(90));
        scenario.runs().get(2).advanceToEnd();

        assertThat(scenario.runs())
                .map(ScenarioRun::id)
                .containsExactly(
                        "shop.report.hourly@" + day.plus(Duration.ofHours(6)),
                        "shop.report.daily@" + day.plus(Duration.ofMinutes(390)),
                        "shop.report.hourly@" + day.plus(Duration.ofHours(7)));
        assertThat(sent).containsExactly("short PT1M", "long PT1M", "short PT1M");
    }
}
