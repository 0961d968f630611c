package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.state.StateSweep;
import java.time.Clock;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class WaitTest {

    private static final String AFTER = task("after", "beta", "who", "{}");

    private final EngineFixture simulation = new EngineFixture();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'duration':0 | 0
            'duration':1500 | 1500
            'duration':'250ms' | 250
            'duration':'1.5s' | 1500
            'duration':'90s' | 90000
            'duration':'{{minutes}}m' | 420000
            'duration':'PT2H' | 7200000
            'duration':'P1W2DT1S' | 777601000
            'duration':'P1Y' | 31536000000
            'until':'2026-01-01T03:00:00+02:00' | 3600000
            'until':'2020-01-01T00:00:00Z' | 0
            """)
    void aWaitEndsOnTimeAndDoesNotCountAgainstTheRun(String time, long millis) {
        long start = simulation.network.now;
        simulation.send(cookbook("{'minutes':7}", "{'step_id':'w','type':'wait'," + time + "}", AFTER));

        JsonNode record = simulation.records(Duration.ofDays(400)).get(0);

        assertThat(record.at("/steps/w/output")).isEqualTo(json("{'type':'wait','step_id':'w'}"));
        assertThat(simulation.calls("who")).singleElement().matches(call -> call.at() == start + millis);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'type':'wait','duration':-1",
                "'type':'wait','duration':'-5s'",
                "'type':'wait','duration':'PT-5S'",
                "'type':'wait','duration':'soon'",
                "'type':'wait','duration':'P'",
                "'type':'wait','duration':'P200Y'",
                "'type':'wait','duration':1e400",
                "'type':'wait','duration':['{{x}}']",
                "'type':'wait'",
                "'type':'wait','until':'tomorrow'",
                "'type':'wait','until':'2030-01-01T00:00:00Z','duration':1",
                "'type':'signal'",
                "'type':'signal','name':''",
                "'type':'signal','name':'a','timeout':'x'",
                "'type':'signal','name':'{{steps.nobody.output}}'"
            })
    void aTimeOrNameThatCannotBeReadIsRefusedBeforeAnyStep(String step) {
        simulation.failure("INVALID_COOKBOOK", cookbook("{}", AFTER, "{" + step + "}"));

        assertThat(simulation.calls).isEmpty();
    }

    @Test
    void aReferenceToWhatIsNoDurationFailsAtItsStep() {
        JsonNode record =
                simulation.failure("INVALID_COOKBOOK", cookbook("{'d':-4}", "{'type':'wait','duration':'{{d}}'}"));

        assertThat(record.at("/details/0/path").asString()).isEqualTo("steps[0].duration");
    }

    @Test
    void theTimeoutStillRunsAroundAWaitInABranch() {
        String fork = "{'type':'fork_join','parallel':[{'type':'wait','duration':'30m'},"
                + task("a", "alpha", "echo", "{}") + "]}";
        String slow = task("slow", "alpha", "echo", "{'takes_ms':300000}");

        JsonNode record = simulation.failure("WORKFLOW_TIMEOUT", cookbook("{}", fork, slow, AFTER));

        assertThat(record.path("step_id").asString()).isEqualTo("after");
    }

    @Test
    void aShortWaitNeedsNoStore() {
        simulation.store.setDown(true);

        assertThat(simulation.output(cookbook("{}", "{'type':'wait','duration':'60s'}", AFTER)))
                .isEqualTo(json("{'service':'beta'}"));
    }

    @Test
    void aLongWaitLeavesOnlyATimerInTheBrokerAndOutlivesTheRetention() {
        var sweep = new StateSweep(
                new StateBucket(simulation.store, "workflow-state"), Duration.ofDays(7), simulation.network);
        simulation.send(cookbook("{'pad':'" + "x".repeat(9000) + "'}", "{'type':'wait','duration':'30d'}", AFTER));
        assertThat(simulation.records(Duration.ofDays(29))).isEmpty();
        assertThat(simulation.network.published.get(1).message().body()).hasSizeLessThan(400);
        sweep.run();

        assertThat(simulation.records(Duration.ofDays(9))).singleElement().matches(record -> record.has("api_output"));

        sweep.run();
        assertThat(simulation.store.paths()).isEmpty();
    }

    @Test
    void aLongRetryDelayStaysInTheBrokerWhileTheStoreIsDown() {
        simulation.store.setDown(true);

        simulation.output(
                cookbook("{}", task("a", "alpha", "shaky", "{}", "'retry':{'delay_ms':90000,'max_delay_ms':90000}")));

        assertThat(simulation.calls.get(1).at() - simulation.calls.get(0).at()).isBetween(90_000L, 99_001L);
    }

    @Test
    void aParkedRunWhoseTimerIsLateIsKeptForAYearMore() {
        simulation.send(cookbook("{}", "{'type':'wait','duration':'2m'}", AFTER));
        assertThat(simulation.records(Duration.ofSeconds(1))).isEmpty();

        sweepAfter(Duration.ofDays(300));
        assertThat(simulation.store.paths()).hasSize(2).anyMatch(path -> path.contains("/parked/"));

        sweepAfter(Duration.ofDays(400));
        assertThat(simulation.store.paths()).isEmpty();
    }

    private void sweepAfter(Duration time) {
        Clock later = Clock.offset(simulation.network, time);
        new StateSweep(new StateBucket(simulation.store, "workflow-state"), Duration.ofDays(7), later).run();
    }
}
