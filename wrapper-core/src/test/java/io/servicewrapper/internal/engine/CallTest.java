package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static io.servicewrapper.internal.engine.EngineFixture.undoable;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.StorageException;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Calls of the cookbooks that a service ships. */
class CallTest {
    private static final String FAIL = task("fail", "beta", "fail", "{}");
    private static final String GATE = task("gate", "beta", "gate", "{}");

    private final EngineFixture simulation = new EngineFixture();

    private void ship(String more, String... steps) {
        simulation.ship(
                "{'inner':{'steps':[" + String.join(",", steps) + "]" + (more.isEmpty() ? "" : "," + more) + "}}");
    }

    private static String call(String id, String input, String... more) {
        return task(id, "shop", "inner", input, more);
    }

    @Test
    void idsReferencesAndKeysAreTheCallsOwn() {
        ship(
                "'input':{'qty':{'type':'integer','default':5}},'output':{'total':'{{steps.price.output.sum}}','outer':'{{secret}}','item':'{{current}}'}",
                undoable("one"),
                task("price", "beta", "add", "{'a':'{{qty}}'}"));

        JsonNode output = simulation.output(cookbook(
                "{'qty':100,'secret':1}",
                call("one", "{'qty':1}"),
                "{'step_id':'each','type':'foreach','iterator':[7],'body':[" + call("two", "{}") + "]}",
                task(
                        "price",
                        "beta",
                        "echo",
                        "{'a':'{{steps.one.output}}','b':'{{steps.each.output.iterations[0].outputs.two}}'}")));

        assertThat(output).isEqualTo(json("{'a':{'total':11},'b':{'total':15}}"));
        assertThat(simulation.keys("one")).hasSize(2).doesNotHaveDuplicates();
    }

    @Test
    void aFailureIsTheTasksWithTheInnerStepNamed() {
        ship("", FAIL);

        JsonNode record = simulation.failure("NO", cookbook("{}", call("c", "{}")));

        assertThat(Json.shallowCopy(record).retain("step_id", "inner_step_id", "service"))
                .isEqualTo(json("{'step_id':'c','inner_step_id':'c/fail','service':'beta'}"));
        assertThat(record.path("error").asString()).isEqualTo("In the cookbook \"inner\", at step \"fail\": refused");
        assertThat(simulation.output(cookbook(
                        "{'x':1}",
                        call(
                                "c",
                                "{}",
                                "'on_error':"
                                        + task("e", "alpha", "echo", "{'code':'{{error.error_code}}','x':'{{x}}'}")))))
                .isEqualTo(json("{'code':'NO','x':1}"));
    }

    @Test
    void itsStepsHaveTheirOwnRetries() {
        ship("'global_retry':{'max_attempts':2}", task("f", "beta", "fail", "{'status':503}"));

        simulation.failure(
                "NO",
                Json.shallowCopy(cookbook("{}", call("c", "{}"))).set("global_retry", json("{'max_attempts':9}")));

        assertThat(simulation.calls).hasSize(2);
    }

    @Test
    void anInvalidInputIsRefusedWithoutItsSecrets() {
        ship("'input':{'qty':'integer','pin':'string'},'sensitive_input_fields':['pin']", GATE);

        JsonNode record = simulation.failure(
                "INVALID_INPUT", cookbook("{'pin':'hunter2'}", call("c", "{'qty':'many','pin':'{{pin}}'}")));

        assertThat(record.at("/details/0/path").asString()).isEqualTo("qty");
        assertThat(record.toString()).doesNotContain("hunter2");
    }

    @Test
    void aReplayGoesOnInsideWithTheMendedInputIfThatPassesTheContract() {
        ship(
                "'input':{'qty':'integer'}",
                task("w", "alpha", "write", "{}"),
                task("gate", "beta", "gate", "{'qty':'{{qty}}'}"));
        ObjectNode record =
                (ObjectNode) simulation.failure("CLOSED", cookbook("{'n':1}", call("c", "{'qty':'{{n}}'}")));
        simulation.gateOpen = true;

        record.withObject("/cookbook/api_input").put("n", "many");
        assertThat(simulation.failure("INVALID_COOKBOOK", record).path("error").asString())
                .contains("invalid input", "qty");
        record.withObject("/cookbook/api_input").put("n", 2);

        assertThat(simulation.output(record)).isEqualTo(json("{'qty':2}"));
        assertThat(simulation.calls("write")).hasSize(1);
    }

    @Test
    void theRunOwesItsCompensationsAndRepeatsNoWriteThatStands() {
        ship("", undoable("reserve"), task("mail", "alpha", "book", "{'count':1}"));
        JsonNode record = simulation.failure(
                "CLOSED", cookbook("{}", task("first", "alpha", "book", "{'count':0}"), call("c", "{}"), GATE));
        assertThat(record.path("compensations")).isEqualTo(json("[{'step_id':'c/reserve','status':'completed'}]"));
        simulation.gateOpen = true;

        simulation.output(record);

        assertThat(simulation.steps()).containsExactly("first", "reserve", "mail", "undo-reserve", "reserve", "gate");
    }

    @Test
    void theCompensationOfTheCallingTaskUndoesAllWritesInside() {
        ship("", task("w", "alpha", "write", "{}"), task("inner-gate", "beta", "echo", "{}"));
        simulation.script("inner-gate", EngineFixture::refuse);
        JsonNode record = simulation.failure(
                "REFUSED",
                cookbook(
                        "{}",
                        undoable("a"),
                        call("c", "{}", "'compensate':" + task("undo-c", "beta", "undo", "{}")),
                        GATE));
        record = simulation.failure("CLOSED", record);
        simulation.gateOpen = true;

        simulation.output(record);

        assertThat(simulation.steps().stream().filter(Set.of("w", "undo-c")::contains))
                .containsExactly("w", "undo-c", "w");
    }

    @Test
    void aCompensationMayBeACookbook() {
        ship(
                "",
                "{'type':'wait','duration':'5m'}",
                task("f", "beta", "fail", "{}", "'on_error':'continue'"),
                "{'type':'fork_join','parallel':[" + task("x", "alpha", "undo", "{'of':'{{of}}'}") + "," + undoable("y")
                        + "]}");

        JsonNode record = simulation.failure(
                "NO",
                cookbook(
                        "{}",
                        undoable("a"),
                        task(
                                "w",
                                "alpha",
                                "write",
                                "{'n':4}",
                                "'compensate':" + call("undo-w", "{'of':'{{steps.w.output.n}}'}")),
                        FAIL));

        assertThat(record.path("compensations"))
                .isEqualTo(json("[{'step_id':'w','status':'completed'},{'step_id':'a','status':'completed'}]"));
        assertThat(simulation.inputs("undo")).isEqualTo(json("[{'of':4},{'of':'a'}]"));
    }

    @Test
    void signalsAndCancellationReachInside() {
        ship("", undoable("a"), "{'step_id':'ok','type':'signal','name':'go'}", "{'type':'wait','duration':'1d'}");
        simulation.send(cookbook("{}", call("c", "{}")));
        simulation.signal("go", "{}");
        assertThat(simulation.records(Duration.ofMinutes(1))).isEmpty();

        simulation.cancel();

        JsonNode record = simulation.record();
        assertThat(record.path("error_code").asString()).isEqualTo("CANCELLED");
        assertThat(record.path("inner_step_id").asString()).isEqualTo("c/step_3");
        assertThat(simulation.steps()).containsExactly("a", "undo-a");
    }

    @Test
    void itsTimeoutCountsOnlyWhenItIsStartedByName() {
        ship("'timeout_ms':500", task("a", "alpha", "echo", "{'takes_ms':600}"), task("b", "beta", "echo", "{}"));

        assertThat(simulation
                        .failure("WORKFLOW_TIMEOUT", ShippedCookbook.caller("shop", "inner", Json.object()))
                        .path("error")
                        .asString())
                .contains("500 ms");
        assertThat(simulation
                        .run(cookbook("{}", call("c", "{}"), call("d", "{}")))
                        .at("/warnings/0/message")
                        .asString())
                .contains("counts only when it is started by name");
    }

    @Test
    void theWorkspaceOfTheCallingTaskReachesItsStepsAndTheirCompensations() {
        ship("", undoable("a"), FAIL);

        simulation.failure("NO", cookbook("{}", call("c", "{}", "'workspace_id':7")));

        assertThat(simulation.calls)
                .hasSize(3)
                .allSatisfy(call -> assertThat(call.call().workspaceId()).contains(json("7")));
    }

    @Test
    void aRunThatFailsBeforeItsCallWaitsForTheStoreSinceACopyMayBeInside() {
        simulation.directory = new ServiceDirectory() {
            @Override
            public boolean keepsLedger(String service) {
                return true;
            }

            @Override
            public boolean siblingOffers(String operation) {
                return false;
            }

            @Override
            public boolean shipsCookbook(String service, String operation) {
                return operation.equals("inner");
            }
        };
        ship("", undoable("a"));
        simulation.store.beforeUse = () -> {
            throw new StorageException("Down", null);
        };

        simulation.send(cookbook("{}", task("fail", "shop", "fail", "{}"), call("c", "{}")));
        assertThat(simulation.records(Duration.ofSeconds(10))).isEmpty();
        simulation.store.beforeUse = () -> {};

        assertThat(simulation.record().path("error_code").asString()).isEqualTo("NO");
    }

    @Test
    void aScheduledRunReadsItsInstant() {
        ship("", task("a", "alpha", "echo", "{'at':'{{scheduled_at}}'}"));

        assertThat(simulation.output(ShippedCookbook.scheduledCaller(
                        "shop", "inner", Json.object(), Instant.parse("2026-03-01T02:00:00Z"))))
                .isEqualTo(json("{'at':'2026-03-01T02:00:00Z'}"));
    }

    @Test
    void callsNestToTheLimitOnStepDepth() {
        ship("", task("a", "alpha", "echo", "{}"), call("again", "{}"));

        assertThat(simulation
                        .failure("LIMIT_EXCEEDED", cookbook("{}", call("c", "{}")))
                        .path("error")
                        .asString())
                .contains("step-depth");
        assertThat(simulation.calls).hasSize(RunLimits.DEFAULTS.stepDepth() - 1);
    }
}
