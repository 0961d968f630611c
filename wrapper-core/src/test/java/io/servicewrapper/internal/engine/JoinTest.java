package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.state.StateSweep;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class JoinTest {

    private static final String AFTER = task("after", "beta", "who", "{}");

    private final EngineFixture simulation = new EngineFixture();

    private static String fork(int branches, String operation, String join) {
        return "{'step_id':'f','type':'fork_join','join':" + join + ",'parallel':["
                + IntStream.range(0, branches)
                        .mapToObj(n -> task(
                                "b" + n, n % 2 == 0 ? "alpha" : "beta", operation, "{'n':" + n + ",'k" + n + "':1}"))
                        .collect(Collectors.joining(","))
                + "]}";
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 5, 64, 1000})
    void theStepAfterAJoinRunsOnceAndABranchCostsTheSameHoweverManyThereAre(int branches) {
        simulation.output(cookbook("{}", fork(branches, "echo", "{}"), AFTER));

        assertThat(simulation.calls("echo")).hasSize(branches);
        assertThat(simulation.calls("who")).hasSize(1);
        assertThat(simulation.store.uses.get()).isLessThanOrEqualTo(6L * branches + 5);
    }

    @Test
    void mergeGoesByDeclarationAndAJoinTaskGetsAllResults() {
        assertThat(simulation
                        .output(cookbook("{}", fork(2, "echo", "{'strategy':'merge'}")))
                        .path("result"))
                .isEqualTo(json("{'n':1,'k0':1,'k1':1}"));
        assertThat(simulation
                        .output(cookbook("{}", fork(2, "echo", "{'service':'beta'}")))
                        .path("result"))
                .isEqualTo(json("{'results':[{'n':0,'k0':1},{'n':1,'k1':1}]}"));
    }

    @Test
    void aMessageDeliveredTwiceBeforeAForkWritesNothingTwice() {
        JsonNode message = cookbook("{}", fork(3, "write", "{}"), task("z", "beta", "write", "{}"));
        simulation.send(message);
        simulation.send(message);

        assertThat(simulation.records(Duration.ofMinutes(1))).hasSize(2);
        assertThat(simulation.calls("write")).hasSize(4);
    }

    @Test
    void aBranchThatArrivesTwiceDoesNotStandInForOneThatIsStillOut() {
        simulation.send(cookbook(
                "{}",
                "{'type':'fork_join','parallel':[" + task("slow", "alpha", "shaky", "{}") + ","
                        + task("quick", "beta", "echo", "{}") + "]}",
                AFTER));
        simulation.records(Duration.ZERO);
        simulation.network.put(simulation.network.published.stream()
                .filter(sent -> sent.queue().equals("beta.workflow"))
                .findFirst()
                .orElseThrow());

        assertThat(simulation.records(Duration.ZERO)).isEmpty();
        assertThat(simulation.calls("echo")).hasSize(2);
        simulation.record();
        assertThat(simulation.calls("who")).hasSize(1);
    }

    @Test
    void aCrashBetweenTheJoinAndItsSuccessorLosesNothingAndRepeatsNoWrite() {
        simulation.network.crashBeforePublishingTo = QueueNames.COMPLETED;

        simulation.output(cookbook("{}", fork(4, "write", "{}")));

        assertThat(simulation.network.crashBeforePublishingTo).isNull();
        assertThat(simulation.calls("write")).hasSize(4);
    }

    @Test
    void whileTheStoreIsDownBranchesWaitWithTheirResults() {
        simulation.store.setDown(true);
        simulation.send(cookbook("{}", fork(4, "echo", "{}"), task("z", "beta", "write", "{}")));
        assertThat(simulation.records(Duration.ofSeconds(30))).isEmpty();
        simulation.store.setDown(false);

        assertThat(simulation.record().path("status").asString()).isEqualTo("completed");
        assertThat(simulation.calls).hasSize(5);
    }

    @Test
    void aWriteWhoseResultCannotBeRecordedIsNotRepeated() {
        simulation.store.beforeUse = () -> simulation.store.setDown(true);
        simulation.send(cookbook("{}", task("a", "alpha", "write", "{'v':19.90}")));
        assertThat(simulation.records(Duration.ofSeconds(5))).isEmpty();
        simulation.store.setDown(false);

        assertThat(Json.text(simulation.record().path("api_output"))).isEqualTo("{\"v\":19.90}");
        assertThat(simulation.calls).hasSize(1);
    }

    @Test
    void aSlowItemHoldsUpNoOther() {
        simulation.send(cookbook(
                "{}",
                "{'type':'foreach','concurrency':2,'items':[1,0,0,0,0,0],'body':"
                        + task("a", "alpha", "flaky", "{'failures':'{{current}}'}") + "}"));

        assertThat(simulation.records(Duration.ZERO)).isEmpty();
        assertThat(simulation.calls).hasSize(6);
    }

    @Test
    void afterAFailureStartedItemsEndNoNewOneStartsAndReplayRunsTheRest() {
        String body = task("a", "alpha", "flaky", "{'failures':'{{current.failures}}','status':'{{current.status}}'}");
        JsonNode failed = simulation.failure(
                "FLAKY",
                cookbook(
                        "{}",
                        "{'type':'foreach','concurrency':2,'items':[{'failures':1,'status':503},{'failures':1,'status':409},{'failures':0},{'failures':0}],'body':"
                                + body + "}"));
        assertThat(simulation.calls).hasSize(3);

        assertThat(simulation.output(failed).findValuesAsString("tries")).containsExactly("2", "2", "1", "1");
    }

    @Test
    void stateIsRemovedOnlyAfterItsRetentionAndAReplayThatNeedsItSaysSo() {
        StateSweep sweep = new StateSweep(
                new StateBucket(simulation.store, "workflow-state"), Duration.ofDays(7), simulation.network);
        JsonNode failed =
                simulation.failure("DENIED", cookbook("{}", task("a", "alpha", "login", "{'password':'hunter22'}")));
        simulation.records(Duration.ofDays(6));
        simulation.output(((ObjectNode) cookbook("{}", task("a", "alpha", "write", "{}"))).put("workflow_id", "later"));
        sweep.run();
        assertThat(simulation.store.paths()).anyMatch(path -> path.contains("/values/"));

        simulation.records(Duration.ofDays(2));
        sweep.run();

        assertThat(simulation.store.paths()).isNotEmpty().allMatch(path -> path.contains(StableHash.of("later")));
        assertThat(simulation.failure("STATE_EXPIRED", failed).path("error").asString())
                .contains("wrapper.state.retention");
    }

    @Test
    void aJoinThatIsOpenOutlivesTheRetentionAndOneThatIsClosedDoesNot() {
        var sweep = new StateSweep(
                new StateBucket(simulation.store, "workflow-state"), Duration.ofSeconds(2), simulation.network);
        simulation.send(cookbook(
                "{}",
                "{'type':'fork_join','parallel':[" + task("a", "alpha", "echo", "{}")
                        + ",{'type':'wait','duration':'10s'}]}"));
        assertThat(simulation.records(Duration.ofSeconds(5))).isEmpty();

        sweep.run();

        assertThat(simulation.record().path("status").asString()).isEqualTo("completed");
        sweep.run();
        assertThat(simulation.store.paths()).isEmpty();
    }
}
