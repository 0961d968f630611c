package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.RunLimits;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** What the other lanes do once one has failed, and how many lanes a hop makes. */
class DoomedLanesTest {

    private static final String PAY = "[{'type':'wait','duration':'5s'}," + task("pay", "beta", "gate", "{}") + "]";
    private static final String SHIP = task("ship", "alpha", "write", "{}");
    private static final String APPROVAL =
            "{'type':'signal','name':'go','on_error':" + task("remind", "alpha", "write", "{}") + "}";

    private final EngineFixture simulation = new EngineFixture();

    private static String fork(String options, String... branches) {
        return "{'type':'fork_join'," + options + "'parallel':[" + String.join(",", branches) + "]}";
    }

    @Test
    void waitingLanesStopAtOnceAtAnyDepthAndAReplayWaitsAgain() {
        simulation.send(cookbook(
                "{}",
                fork(
                        "",
                        fork(
                                "'on_error':'continue',",
                                "[" + APPROVAL + "," + SHIP + "]",
                                "{'type':'wait','duration':'1m'}"),
                        fork("", PAY, task("x", "alpha", "echo", "{}")))));

        List<JsonNode> records = simulation.records(Duration.ofSeconds(6));
        assertThat(records)
                .singleElement()
                .matches(record -> record.path("step_id").asString().equals("pay"));
        assertThat(simulation.steps()).containsExactly("x");

        simulation.gateOpen = true;
        simulation.send(records.get(0));
        assertThat(simulation.records(Duration.ofHours(1))).isEmpty();
        simulation.signal("go", "1");
        assertThat(simulation.record().path("status").asString()).isEqualTo("completed");
        assertThat(simulation.steps()).containsExactly("x", "pay", "ship");
    }

    @ParameterizedTest
    @ValueSource(strings = {"{'type':'signal','name':'go'}", "{'type':'wait','duration':'1s'}"})
    void aLaneGoesOnWithItsTasksAndStopsAtTheNextWait(String wait) {
        String slow = task("slow", "alpha", "shaky", "{}");
        simulation.failure(
                "CLOSED",
                cookbook(
                        "{}",
                        fork(
                                "",
                                "[" + slow + "," + task("next", "alpha", "echo", "{}") + "," + wait + "," + SHIP + "]",
                                task("pay", "beta", "gate", "{}"))));

        assertThat(simulation.steps()).containsExactly("slow", "next");
    }

    @Test
    void aForkWhoseFailureIsCaughtLetsItsLanesWait() {
        simulation.send(cookbook("{}", fork("'on_error':'continue',", "[" + APPROVAL + "," + SHIP + "]", PAY)));
        assertThat(simulation.records(Duration.ofHours(1))).isEmpty();
        simulation.signal("go", "1");

        assertThat(simulation.record().path("status").asString()).isEqualTo("completed");
        assertThat(simulation.steps()).containsExactly("ship");
    }

    @Test
    void withFailFastNoLaneStartsAnotherStepThoughTheFailureIsCaught() {
        String slow = task("slow", "alpha", "shaky", "{}");
        simulation.output(cookbook(
                "{}",
                fork(
                        "'fail_fast':true,'on_error':'continue',",
                        "[" + slow + "," + SHIP + "]",
                        APPROVAL,
                        "[{'type':'wait','duration':'100ms'}," + task("pay", "beta", "gate", "{}") + "]")));

        assertThat(simulation.steps()).containsExactly("slow");
    }

    @ParameterizedTest
    @ValueSource(strings = {"items", "current.lines"})
    void nestedLoopsPastTheLimitOnExecutionsFailBeforeAnyCall(String inner) {
        EngineFixture limited = new EngineFixture(new RunLimits(16 << 20, 200, 32, 10_000, 100_000, 100, 64 << 20));
        String items = Collections.nCopies(11, "{'lines':" + Collections.nCopies(11, 0) + "}")
                .toString();

        limited.failure("LIMIT_EXCEEDED", cookbook("{'items':" + items + "}", nestedLoops(inner)));

        assertThat(limited.calls).isEmpty();
    }

    @Test
    void oneHopMakesTheLanesOfOneLargeLoopAtMost() {
        AtomicInteger sent = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        simulation.network.beforeDelivery = () -> most.accumulateAndGet(
                simulation.network.published.size() - sent.getAndSet(simulation.network.published.size()), Math::max);

        simulation.output(cookbook("{'items':" + Collections.nCopies(70, 0) + "}", nestedLoops("items")));

        assertThat(simulation.calls).hasSize(4900);
        assertThat(most).hasValue(70);
    }

    private static String nestedLoops(String inner) {
        return "{'type':'foreach','items':'items','concurrency':500,'body':{'type':'foreach','items':'" + inner
                + "','concurrency':500,'body':" + task("a", "alpha", "echo", "{}") + "}}";
    }
}
