package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static io.servicewrapper.internal.engine.EngineFixture.undoable;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class StepConditionTest {
    private static final String APPROVED = "'condition':{'field':'approved','operator':'equals','value':true}";
    private static final String REFUSED = "{'approved':false}";
    private static final String GATE = task("gate", "alpha", "gate", "{}");

    private final EngineFixture engines = new EngineFixture();

    private static String echo(String id, String... more) {
        return task(id, "alpha", "echo", "{'id':'" + id + "'}", more);
    }

    @Test
    void aTaskWhoseConditionHoldsRuns() {
        assertThat(engines.output(cookbook("{'approved':true}", echo("a", APPROVED))))
                .isEqualTo(json("{'id':'a'}"));
    }

    @Test
    void aSkippedTaskIsNeverSentToItsService() {
        JsonNode record = engines.run(cookbook(
                REFUSED,
                task("pay", "nobody", "write", "{}", APPROVED),
                echo("never", "'condition':false"),
                task("b", "beta", "echo", "{'paid':'{{steps.pay.output}}'}")));

        assertThat(record.path("api_output")).isEqualTo(json("{'paid':null}"));
        assertThat(record.at("/steps/pay/_execution/skipped").booleanValue()).isTrue();
        assertThat(record.has("warnings")).isFalse();
        assertThat(engines.steps()).containsExactly("b");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'type':'steps','steps':[@]",
                "'type':'switch','expression':'approved','default':@",
                "'type':'foreach','iterator':'nothing','body':@",
                "'type':'fork_join','parallel':[@]",
                "'type':'wait','duration':'9d','service':'nobody'",
                "'type':'signal','name':'never'"
            })
    void aStepOfAnyTypeIsSkipped(String keys) {
        String step = "{" + keys.replace("@", echo("inner")) + "," + APPROVED + "}";

        assertThat(engines.output(cookbook(REFUSED, step)).isNull()).isTrue();
        assertThat(engines.calls).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 4})
    void eachItemOfALoopDecidesForItself(int concurrency) {
        String body = task(
                "a",
                "beta",
                "echo",
                "{'n':'{{current}}'}",
                "'condition':{'field':'current','operator':'gt','value':3}");
        JsonNode output = engines.output(cookbook(
                "{}", "{'type':'foreach','iterator':[1,2,3,4],'concurrency':" + concurrency + ",'body':" + body + "}"));

        assertThat(output.findValues("a")).map(JsonNode::toString).containsExactly("null", "null", "null", "{\"n\":4}");
    }

    @Test
    void branchesJoinsAndFallbacksAreSkipped() {
        JsonNode record = engines.run(cookbook(
                REFUSED,
                "{'step_id':'m','type':'fork_join','join':{'strategy':'merge'},'parallel':[" + echo("a") + ","
                        + echo("b", APPROVED) + "]}",
                "{'step_id':'j','type':'fork_join','parallel':[" + echo("c", APPROVED) + "],'join':"
                        + echo("d", APPROVED) + "}",
                task("gate", "alpha", "gate", "{}", "'on_error':" + echo("e", APPROVED))));

        assertThat(record.at("/steps/m/output/result")).isEqualTo(json("{'id':'a'}"));
        assertThat(record.at("/steps/j/output/result").isNull()).isTrue();
        assertThat(record.path("api_output").isNull()).isTrue();
        assertThat(engines.steps()).containsExactly("a");
    }

    @Test
    void aSkippedTaskOwesNoCompensation() {
        engines.run(cookbook(REFUSED, undoable("a"), undoable("b", APPROVED), GATE));

        assertThat(engines.steps()).containsExactly("a", "undo-a");
    }

    @Test
    void aSkippedTaskOwesNoneWhenTheRunComesBackWithoutItsProgress() {
        JsonNode failed = engines.run(cookbook(REFUSED, undoable("b", APPROVED), GATE));
        ObjectNode again = Json.object().put("workflow_id", "other").put("current_step", "gate");
        again.set("cookbook", Json.shallowCopy(failed.path("cookbook")).without("_run"));

        assertThat(engines.run(again).has("compensations")).isFalse();
        assertThat(engines.steps()).isEmpty();
    }

    @Test
    void aWriteWhoseCompensationIsSkippedStandsInTheReplay() {
        String undo =
                task("undo-b", "beta", "undo", "{}", "'condition':{'field':'steps.b.output','operator':'is_null'}");
        JsonNode failed = engines.run(
                cookbook("{}", undoable("a"), task("b", "alpha", "write", "{}", "'compensate':" + undo), GATE));
        engines.gateOpen = true;
        engines.output(failed);

        assertThat(engines.steps()).containsExactly("a", "b", "undo-a", "a", "gate");
    }

    /** A service of 0.1.0 sends a task on with its first attempt due, whatever its condition says. */
    @Test
    void aTaskThatArrivesUndecidedIsStillSkipped() {
        engines.send(QueueNames.of("alpha"), Json.bytes(json("""
                {'workflow_id':'wf','current_step':'a','cookbook':{'api_input':%s,'steps':[%s],
                 '_run':{'version':1,'origin':{'hash':'h'},'step':'a','cursor':{'is':'attempt','step':'a','number':1},
                         'gathered':{'outputs':{},'secrets':{},'owed':{}}}}}""".formatted(REFUSED, echo("a", APPROVED)))));

        assertThat(engines.record().path("api_output").isNull()).isTrue();
        assertThat(engines.calls).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'approved == true'",
                "{}",
                "{'field':'approved','operator':'==','value':true}",
                "{'feild':'approved','operator':'exists'}",
                "{'field':'steps','operator':'exists'}"
            })
    void aConditionThatCannotBeReadWarnsAndTheStepRuns(String condition) {
        JsonNode record = engines.run(cookbook(REFUSED, echo("a", "'condition':" + condition)));

        assertThat(engines.steps()).containsExactly("a");
        assertThat(record.path("warnings").findValuesAsString("path"))
                .isNotEmpty()
                .allMatch(path -> path.startsWith("steps[0].condition"));
    }

    @Test
    void aConditionOnAStepThatCannotHaveRunWarns() {
        JsonNode record =
                engines.run(cookbook("{}", echo("a", "'condition':{'field':'steps.b.output','operator':'exists'}")));

        assertThat(record.path("status").asString()).isEqualTo("completed");
        assertThat(record.at("/warnings/0/message").asString("")).contains("does not exist");
    }
}
