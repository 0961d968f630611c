package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.spi.StorageException;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class CompensationTest {

    private static final String GATE = task("pay", "beta", "gate", "{}");

    private final EngineFixture simulation = new EngineFixture();

    private static String doing(String id, String operation, String input) {
        return task(
                id,
                "alpha",
                "write",
                "{'did':'" + id + "'}",
                "'compensate':" + task("un-" + id, "beta", operation, input));
    }

    @Test
    void oneThatFailsAfterItsRetriesDoesNotStopTheOthers() {
        JsonNode record = simulation.failure(
                "CLOSED",
                cookbook(
                        "{}",
                        doing("a", "shaky", "{'undo':'{{steps.a.output.did}}'}"),
                        doing("b", "fail", "{'status':503}"),
                        doing("c", "undo", "{'text':'no {{such}} value'}"),
                        GATE,
                        doing("d", "undo", "{}")));

        assertThat(record.path("step_id").asString()).isEqualTo("pay");
        assertThat(record.path("compensations"))
                .isEqualTo(
                        json(
                                "[{'step_id':'c','status':'failed'},{'step_id':'b','status':'failed'},{'step_id':'a','status':'completed'}]"));
        assertThat(record.path("compensation_errors").findValuesAsString("error_code"))
                .containsExactly("UNRESOLVED_REFERENCE", "NO");
        assertThat(simulation.calls("fail")).hasSize(3);
        assertThat(simulation.inputs("shaky")).isEqualTo(json("[{'undo':'a'},{'undo':'a'}]"));
    }

    @Test
    void aCompensatedRunIsReplayedFromItsFirstStepWithNewKeys() {
        JsonNode failed = simulation.failure("CLOSED", cookbook("{}", doing("a", "undo", "{}"), GATE));
        JsonNode failedAgain = simulation.failure("CLOSED", failed);
        simulation.gateOpen = true;

        simulation.output(failedAgain);

        assertThat(simulation.calls("write").stream().map(call -> call.call().idempotencyKey()))
                .hasSize(3)
                .doesNotHaveDuplicates();
        assertThat(simulation.calls("undo")).hasSize(2);
    }

    @Test
    void aCompensatedRunThatIsSentAgainDoesNotBuildOnWhatWasUndone() {
        JsonNode message = cookbook("{}", doing("a", "undo", "{}"), GATE);
        JsonNode first = simulation.failure("CLOSED", message);
        simulation.gateOpen = true;

        JsonNode second = simulation.failure("CLOSED", message);

        assertThat(second.path("compensations")).isEqualTo(first.path("compensations"));
        assertThat(simulation.calls)
                .extracting(EngineFixture.Invocation::operation)
                .containsExactly("write", "gate", "undo");
    }

    @Test
    void aRunThatHasTimedOutIsStillUndone() {
        simulation.failure(
                "WORKFLOW_TIMEOUT",
                cookbook("{}", doing("a", "undo", "{}"), task("slow", "alpha", "echo", "{'takes_ms':300000}"), GATE));

        assertThat(simulation.calls("undo")).hasSize(1);
    }

    @Test
    void aWriteThatACrashLeftInDoubtIsUndoneThoughTheRunHasTimedOutSince() {
        simulation.duringCall = call -> {
            simulation.network.crashBeforePublishingTo = simulation.calls.size() == 1 ? "beta.workflow" : null;
            simulation.network.now += 300_000;
        };

        simulation.failure("WORKFLOW_TIMEOUT", cookbook("{}", doing("a", "undo", "{}"), GATE));

        assertThat(simulation.calls("write")).hasSize(1);
        assertThat(simulation.calls("undo")).hasSize(1);
    }

    @Test
    void aWriteInDoubtStaysSoWhileTheStoreIsDown() {
        simulation.duringCall = call -> {
            simulation.duringCall = later -> {};
            simulation.network.crashBeforePublishingTo = "beta.workflow";
            long recorded = simulation.store.uses.get() + 1;
            simulation.store.beforeUse = () -> {
                if (simulation.store.uses.get() > recorded) {
                    throw new StorageException("The store is down", null);
                }
            };
        };
        simulation.send(cookbook("{}", doing("a", "undo", "{}"), GATE));
        assertThat(simulation.records(Duration.ofMinutes(6))).isEmpty();

        simulation.store.setDown(false);

        assertThat(simulation.record().path("error_code").asString()).isEqualTo("WORKFLOW_TIMEOUT");
        assertThat(simulation.calls("undo")).hasSize(1);
    }

    @Test
    void aLongLoopIsUndoneItemByItemInSmallHops() {
        String items = IntStream.range(0, 1500).boxed().toList().toString();

        JsonNode record = simulation.failure(
                "CLOSED",
                cookbook(
                        "{'items':" + items + "}",
                        "{'type':'foreach','items':'items','body':" + doing("a", "undo", "{'n':'{{current}}'}") + "}",
                        GATE));

        assertThat(record.path("compensations")).hasSize(1500);
        assertThat(simulation.calls("undo").stream()
                        .map(call -> 1499 - call.input().path("n").intValue())
                        .toList())
                .hasToString(items);
        assertThat(simulation.network.published.stream()
                        .filter(sent -> sent.message().body().length > 50_000))
                .hasSizeLessThan(3);
    }

    @Test
    void aTaskThatAPeerHasFinishedIsUndoneToo() {
        String byPeer = task(
                "a",
                "peer",
                "x",
                "{}",
                "'output':{'id':7}",
                "'compensate':" + task("u", "beta", "undo", "'{{steps.a.output}}'"));

        simulation.failure("CLOSED", json("{'current_step':'pay','cookbook':{'steps':[" + byPeer + "," + GATE + "]}}"));

        assertThat(simulation.inputs("undo")).isEqualTo(json("[{'id':7}]"));
    }

    @Test
    void theSecretsOfACompensationStayOutOfTheRecord() {
        JsonNode record = simulation.failure(
                "CLOSED", cookbook("{'key':'hunter2-secret'}", doing("a", "login", "{'password':'{{key}}'}"), GATE));

        assertThat(record.toString()).contains("DENIED").doesNotContain("hunter2");
    }
}
