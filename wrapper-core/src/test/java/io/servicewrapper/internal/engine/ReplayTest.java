package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static io.servicewrapper.internal.engine.EngineFixture.undoable;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** What a replay repeats, what it keeps, and which mends it takes. */
class ReplayTest {

    private static final String CHECK = task("check", "beta", "echo", "{}");

    private final EngineFixture simulation = new EngineFixture();

    private static JsonNode mended(JsonNode record, String input) {
        JsonNode copy = record.deepCopy();
        copy.withObject("/cookbook").set("api_input", json(input));
        return copy;
    }

    private static String adding(int concurrency) {
        return "{'step_id':'l','type':'foreach','iterator':'items','concurrency':" + concurrency + ",'body':"
                + task("b", "alpha", "add", "{'a':'{{current}}'}") + "}";
    }

    @Test
    void aFailedRefundIsTriedFirstUnderItsKeyAndKeepsTheRunFromGoingOn() {
        simulation.script("check", EngineFixture::refuse);
        simulation.script("undo-charge", EngineFixture::refuse, EngineFixture::refuse);
        JsonNode again =
                simulation.failure("REFUSED", simulation.failure("REFUSED", cookbook("{}", undoable("charge"), CHECK)));
        assertThat(again.path("step_id").asString()).isEqualTo("check");
        assertThat(simulation.steps()).containsExactly("charge");

        simulation.output(again);

        assertThat(simulation.steps()).containsExactly("charge", "undo-charge", "charge", "check");
        assertThat(simulation.keys("undo-charge"))
                .hasSize(3)
                .containsOnly(simulation.keys("undo-charge").get(0));
    }

    @Test
    void aFailedCompensationThatIsTakenOutOfTheRecordCountsAsSettled() {
        simulation.script("check", EngineFixture::refuse);
        simulation.script("undo-charge", EngineFixture::refuse);
        JsonNode failed = simulation.failure("REFUSED", cookbook("{}", undoable("charge"), CHECK));
        failed.withObject("/cookbook/steps/0").remove("compensate");

        simulation.output(failed);

        assertThat(simulation.steps()).containsExactly("charge", "charge", "check");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void eachWriteThatWasNeverUndoneIsKeptOnceWhereverItsItemNowIs(int concurrency) {
        simulation.script("list", () -> json("{'to':['A','A']}"), () -> json("{'to':['B','A','A','A']}"));
        simulation.script("check", EngineFixture::refuse);
        JsonNode failed = simulation.failure(
                "REFUSED",
                cookbook(
                        "{}",
                        task("list", "beta", "echo", "{}"),
                        "{'type':'foreach','iterator':'steps.list.output.to','concurrency':" + concurrency + ",'body':"
                                + task("mail", "alpha", "echo", "{'to':'{{current}}'}", "'mutates':true") + "}",
                        undoable("reserve"),
                        CHECK));

        simulation.output(failed);

        assertThat(simulation.inputs("echo").findValuesAsString("to")).containsExactlyInAnyOrder("A", "A", "B", "A");
    }

    @Test
    void aWriteInDoubtKeepsItsKeyAndItsInputThroughACompensation() {
        simulation.script("quote", () -> json("{'sum':1}"), () -> json("{'sum':2}"));
        simulation.script("pay", EngineFixture::timeOut);
        JsonNode failed = simulation.failure(
                "STEP_TIMEOUT",
                cookbook(
                        "{'to':'A','note':'x'}",
                        undoable("reserve"),
                        task("quote", "beta", "who", "{}"),
                        task(
                                "pay",
                                "beta",
                                "echo",
                                "{'sum':'{{steps.quote.output.sum}}','to':'{{to}}'}",
                                "'mutates':true",
                                "'retry':{'max_attempts':1}")));

        assertThat(simulation
                        .failure("INVALID_COOKBOOK", mended(failed, "{'to':'B','note':'x'}"))
                        .path("error")
                        .asString())
                .contains("\"pay\" is in doubt");
        assertThat(simulation.output(mended(failed, "{'to':'A','note':'y'}"))).isEqualTo(json("{'sum':1,'to':'A'}"));
        assertThat(simulation.keys("pay"))
                .hasSize(2)
                .containsOnly(simulation.keys("pay").get(0));
        assertThat(simulation.keys("reserve")).hasSize(2).doesNotHaveDuplicates();
    }

    @Test
    void aWriteInDoubtCannotBeMendedWhileAReplayStandsBeforeIt() {
        simulation.script("check", () -> json("{}"), EngineFixture::refuse);
        simulation.script("pay", EngineFixture::timeOut);
        JsonNode compensated = simulation.failure(
                "STEP_TIMEOUT", cookbook("{'to':'A'}", CHECK, undoable("reserve"), payOnce("'description':''")));
        JsonNode before = simulation.failure("REFUSED", compensated);

        simulation.failure("INVALID_COOKBOOK", mended(before, "{'to':'B'}"));

        assertThat(simulation.output(before)).isEqualTo(json("{'to':'A'}"));
    }

    @Test
    void aWriteInDoubtCannotBeMendedIfACompensationMayBringTheRunBackToIt() {
        simulation.script("pay", EngineFixture::timeOut);
        simulation.script("check", EngineFixture::refuse);
        String fallback = "'on_error':" + task("note", "beta", "echo", "{}");
        JsonNode past =
                simulation.failure("REFUSED", cookbook("{'to':'A'}", payOnce(fallback), CHECK, undoable("reserve")));

        simulation.failure("INVALID_COOKBOOK", mended(past, "{'to':'B'}"));
    }

    @Test
    void aWriteInDoubtThatIsNeverSentAgainDoesNotHoldUpAMend() {
        simulation.script("pay", EngineFixture::timeOut);
        simulation.script("last", EngineFixture::refuse);
        String fallback = "'on_error':" + task("note", "beta", "echo", "{}");
        JsonNode past = simulation.failure(
                "REFUSED", cookbook("{'to':'A'}", payOnce(fallback), task("last", "beta", "echo", "{'to':'{{to}}'}")));

        assertThat(simulation.output(mended(past, "{'to':'B'}"))).isEqualTo(json("{'to':'B'}"));
    }

    private static String payOnce(String more) {
        return task("pay", "beta", "echo", "{'to':'{{to}}'}", "'mutates':true", "'retry':{'max_attempts':1}", more);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aMendedItemIsUsedAndThoseThatAreDoneDoNotRunAgain(int concurrency) {
        JsonNode failed = simulation.failure("INVALID_INPUT", cookbook("{'items':[1,'two',3]}", adding(concurrency)));

        JsonNode output = simulation.output(mended(failed, "{'items':[1,2,3]}"));

        assertThat(output.findValuesAsString("sum")).containsExactly("11", "12", "13");
        assertThat(output.findValuesAsString("item")).containsExactly("1", "2", "3");
        assertThat(simulation.calls("add")).hasSize(3);
    }

    @Test
    void aMendReachesALoopInsideABranch() {
        JsonNode failed = simulation.failure(
                "INVALID_INPUT",
                cookbook("{'items':[1,'two']}", "{'type':'fork_join','parallel':[" + adding(1) + "," + CHECK + "]}"));

        assertThat(simulation
                        .output(mended(failed, "{'items':[1,2]}"))
                        .path("branches")
                        .findValuesAsString("sum"))
                .containsExactly("11", "12");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"1|[5,2,3]|item 0", "2|[5,2,3]|item 0", "1|[1,2]|3 items", "2|[1,2,3,4]|3 items", "1|7|no array"})
    void aMendThatContradictsTheRunIsRefusedAndHarmsNoLaterReplay(int concurrency, String items, String error) {
        JsonNode failed = simulation.failure(
                "INVALID_INPUT",
                cookbook("{'items':[1,'two',3]}", task("first", "alpha", "write", "{}"), adding(concurrency)));

        JsonNode refused = simulation.failure("INVALID_COOKBOOK", mended(failed, "{'items':" + items + "}"));

        assertThat(refused.path("error").asString()).contains(error);
        assertThat(simulation
                        .output(mended(refused, "{'items':[1,2,3]}"))
                        .path("count")
                        .intValue())
                .isEqualTo(3);
    }

    @Test
    void oneRecordReplayedTwiceIsOneReplay() {
        simulation.script("check", EngineFixture::refuse, EngineFixture::refuse);
        JsonNode failed = simulation.failure("REFUSED", cookbook("{}", undoable("reserve"), CHECK));

        assertThat(simulation.failure("REFUSED", failed)).isEqualTo(simulation.failure("REFUSED", failed));
        assertThat(simulation.keys("reserve")).hasSize(2);
    }

    @Test
    void aRecordThatNeedsNoStateReplaysAfterItsLedgerIsGone() {
        simulation.script("check", EngineFixture::refuse);
        JsonNode failed = simulation.failure("REFUSED", cookbook("{}", task("a", "alpha", "write", "{}"), CHECK));
        simulation.records(Duration.ofDays(8));
        simulation.sweep(Duration.ofDays(7));
        assertThat(simulation.store.paths()).isEmpty();

        simulation.store.setDown(true);
        simulation.send(failed);
        assertThat(simulation.records(Duration.ofSeconds(3))).isEmpty();
        simulation.store.setDown(false);

        assertThat(simulation.record().path("status").asString()).isEqualTo("completed");
        assertThat(simulation.steps()).containsExactly("a", "check");
    }
}
