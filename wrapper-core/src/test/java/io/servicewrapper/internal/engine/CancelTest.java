package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.state.StateSweep;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class CancelTest {

    private static final String AFTER = task("after", "beta", "who", "{}");
    private static final String DOING =
            task("a", "alpha", "write", "{}", "'compensate':" + task("u", "beta", "undo", "{}"));

    private final EngineFixture simulation = new EngineFixture();

    private JsonNode cancelled() {
        simulation.cancel();
        List<JsonNode> records = simulation.records(Duration.ofSeconds(5));
        assertThat(records)
                .singleElement()
                .matches(record -> record.path("error_code").asString("").equals("CANCELLED"));
        return records.get(0);
    }

    @Test
    void everyParkedBranchEndsAtOnceAndNoFallbackCatchesIt() {
        String retrying =
                task("r", "alpha", "fail", "{'status':503}", "'retry':{'delay_ms':200000,'max_delay_ms':200000}");
        simulation.send(cookbook(
                "{}",
                DOING,
                "{'type':'fork_join','on_error':'continue','parallel':[{'type':'wait','duration':'1d'},{'type':'signal','name':'x','on_error':'continue'},"
                        + retrying + "]}",
                AFTER));
        assertThat(simulation.records(Duration.ofSeconds(1))).isEmpty();

        assertThat(cancelled().path("compensations")).isEqualTo(json("[{'step_id':'a','status':'completed'}]"));

        assertThat(simulation.records(Duration.ofDays(40))).isEmpty();
        assertThat(simulation.calls("who")).isEmpty();
    }

    @Test
    void aRunningHandlerSeesItAndItsCompensationDoesNot() {
        List<Boolean> seen = new ArrayList<>();
        simulation.duringCall = call -> {
            if (call.operation().equals("write")) {
                seen.add(call.call().cancelled());
                simulation.cancel();
                simulation.network.runFor(Duration.ZERO);
            }
            seen.add(call.call().cancelled());
        };

        simulation.failure("CANCELLED", cookbook("{}", DOING));

        assertThat(seen).containsExactly(false, true, false);
    }

    @Test
    void anInstanceThatStartsLaterKnowsOfItAndAHopReadsNoStorage() {
        simulation.cancel();
        simulation.records(Duration.ofSeconds(1));
        simulation.start("gamma", RunLimits.DEFAULTS);
        long uses = simulation.store.uses.get();

        simulation.send("gamma.workflow", Json.bytes(cookbook("{}", task("g", "gamma", "who", "{}"))));

        assertThat(simulation.record().path("error_code").asString()).isEqualTo("CANCELLED");
        assertThat(simulation.store.uses)
                .as("only to spend the cancellation, and make the end final")
                .hasValue(uses + 2);
    }

    @Test
    void anInstanceThatStartedWhileTheStoreWasDownCatchesUp() {
        simulation.cancel();
        simulation.records(Duration.ofSeconds(1));
        simulation.store.setDown(true);
        simulation.start("gamma", RunLimits.DEFAULTS);
        simulation.records(Duration.ofSeconds(2));
        simulation.store.setDown(false);

        simulation.send("gamma.workflow", Json.bytes(cookbook("{}", task("g", "gamma", "who", "{}"))));

        assertThat(simulation.record().path("error_code").asString()).isEqualTo("CANCELLED");
    }

    @Test
    void aReplayClearsItAndCanBeCancelledAgain() {
        simulation.send(cookbook("{}", "{'type':'wait','duration':'10m'}", AFTER));
        simulation.records(Duration.ofSeconds(1));
        simulation.send(cancelled());
        assertThat(simulation.records(Duration.ofMinutes(1))).isEmpty();

        assertThat(simulation.output(cancelled())).isEqualTo(json("{'service':'beta'}"));
    }

    @Test
    void forAFinishedRunItChangesNothingAndExpires() {
        simulation.output(cookbook("{}", DOING));
        simulation.cancel();
        simulation.signal("x", "1");

        assertThat(simulation.records(Duration.ofDays(8))).isEmpty();

        new StateSweep(new StateBucket(simulation.store, "workflow-state"), Duration.ofDays(7), simulation.network)
                .run();
        assertThat(simulation.store.paths()).isEmpty();
        assertThat(simulation.calls("undo")).isEmpty();
        simulation.output(cookbook("{}", AFTER));
    }
}
