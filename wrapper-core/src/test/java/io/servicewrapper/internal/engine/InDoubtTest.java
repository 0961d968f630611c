package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static io.servicewrapper.internal.engine.EngineFixture.undoable;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Writes that have failed, and have had their effect all the same or may have. */
class InDoubtTest {

    private static final String ONCE = "'retry':{'max_attempts':1}";

    private final EngineFixture simulation = new EngineFixture();

    @Test
    void aWriteWhoseOutputIsRefusedIsUndoneWithThatOutput() {
        JsonNode record = simulation.failure(
                "INVALID_OUTPUT",
                cookbook(
                        "{}",
                        task(
                                "a",
                                "alpha",
                                "book",
                                "{'count':'many','id':7}",
                                "'compensate':" + task("u", "beta", "undo", "{'id':'{{steps.a.output.id}}'}"))));

        assertThat(simulation.inputs("undo")).isEqualTo(json("[{'id':7}]"));
        assertThat(record.has("in_doubt")).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aWriteThatTimesOutIsListedAndUndoneOnlyOnRequest(boolean requested) {
        simulation.script("a", EngineFixture::timeOut);
        JsonNode record = simulation.failure(
                "STEP_TIMEOUT", cookbook("{}", undoable("a", ONCE, "'compensate_in_doubt':" + requested)));

        String key = simulation.keys("a").get(0);
        assertThat(record.path("in_doubt")).isEqualTo(json("[{'step_id':'a','idempotency_key':'" + key + "'}]"));
        assertThat(simulation.calls("undo"))
                .map(call -> call.call().undoneKey().orElseThrow())
                .isEqualTo(requested ? List.of(key) : List.of());
    }

    @Test
    void aRefusalLeavesTheDoubtAndASuccessEndsIt() {
        simulation.script("a", EngineFixture::timeOut, EngineFixture::refuse);
        JsonNode failed = simulation.failure("REFUSED", cookbook("{}", undoable("a")));
        assertThat(failed.path("in_doubt")).hasSize(1);

        assertThat(simulation.run(failed).has("in_doubt")).isFalse();
        assertThat(simulation.keys("a"))
                .hasSize(3)
                .containsOnly(simulation.keys("a").get(0));
    }

    @Test
    void aFailureThatIsCaughtUndoesNothingAndTheCompletedRecordListsIt() {
        simulation.script("a", EngineFixture::timeOut);
        JsonNode record = simulation.run(
                cookbook("{}", undoable("a", ONCE, "'compensate_in_doubt':true", "'on_error':'continue'")));

        assertThat(record.path("status").asString()).isEqualTo("completed");
        assertThat(record.at("/in_doubt/0/step_id").asString()).isEqualTo("a");
        assertThat(simulation.calls("undo")).isEmpty();
    }

    @Test
    void aSuccessThatComesAfterTheRunHasFailedIsUndone() {
        JsonNode message = cookbook("{}", undoable("a", ONCE));
        simulation.script(
                "a",
                () -> {
                    simulation.send(message);
                    simulation.network.runFor(Duration.ofMinutes(1));
                    return json("{}");
                },
                EngineFixture::refuse);
        simulation.send(message);

        List<JsonNode> records = simulation.records(Duration.ofMinutes(5));
        assertThat(records.get(0).path("in_doubt")).hasSize(1);
        JsonNode last = records.get(records.size() - 1);
        assertThat(last.has("in_doubt")).isFalse();
        assertThat(last.path("compensations")).isEqualTo(json("[{'step_id':'a','status':'completed'}]"));
        assertThat(simulation.calls("undo")).hasSize(1);
    }
}
