package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static io.servicewrapper.internal.engine.EngineFixture.undoable;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.spi.StoredObject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A run whose messages come twice makes the same writes, and ends alike. */
class CopiesTest {

    private static final String CHECK = task("check", "beta", "echo", "{}");
    private static final String SHIP = task("ship", "alpha", "write", "{}");

    private final EngineFixture simulation = new EngineFixture();

    @Test
    void aListThatHasChangedPaysNobodyTwice() {
        simulation.script("list", () -> json("{'due':['A']}"), () -> json("{'due':['B','A']}"));
        JsonNode message = cookbook(
                "{}",
                task("list", "beta", "echo", "{}"),
                "{'type':'foreach','iterator':'steps.list.output.due','body':"
                        + task("pay", "alpha", "write", "{'invoice':'{{current}}'}") + "}");

        JsonNode first = simulation.run(message);
        simulation.network.now += 1000;

        assertThat(simulation.run(message)).isEqualTo(first);
        assertThat(simulation.inputs("write")).isEqualTo(json("[{'invoice':'A'}]"));
    }

    @Test
    void aCompletedRunThatComesAgainIsNotUndoneThoughAReadNowFails() {
        simulation.script("check", () -> json("{}"), EngineFixture::refuse);
        JsonNode message = cookbook("{}", undoable("reserve"), CHECK, SHIP);

        assertThat(simulation.run(message)).isEqualTo(simulation.run(message));
        assertThat(simulation.steps()).containsExactly("reserve", "check", "ship");
    }

    @ParameterizedTest
    @CsvSource({"1,false", "2,false", "3,false", "4,false", "1,true", "2,true", "3,true", "4,true"})
    void twoCopiesFromTheMiddleEitherShipOrUndo(int seed, boolean storeIsDown) {
        simulation.network.random = new Random(seed * 7919L);
        simulation.script("check", () -> json("{}"), EngineFixture::refuse);
        simulation.network.beforeDelivery = () -> {
            SimulatedNetwork.SentMessage last =
                    simulation.network.published.get(simulation.network.published.size() - 1);
            if (last.queue().equals("beta.workflow")) {
                simulation.network.beforeDelivery = () -> {};
                simulation.network.put(last);
                simulation.store.setDown(storeIsDown);
            }
        };
        simulation.send(cookbook("{}", undoable("reserve"), CHECK, SHIP));
        List<JsonNode> records = new ArrayList<>(simulation.records(Duration.ofSeconds(5)));
        simulation.store.setDown(false);
        records.addAll(simulation.records(Duration.ofMinutes(1)));

        assertThat(records).hasSize(2).containsOnly(records.get(0));
        assertThat(simulation.steps())
                .containsExactly("reserve", "check", records.get(0).has("error") ? "undo-reserve" : "ship");
    }

    @Test
    void aCopyWaitsForAWriteThatIsUnderWayAndRunsNoFallback() {
        JsonNode message = cookbook("{}", task("card", "alpha", "write", "{}", "'on_error':" + SHIP));
        simulation.script(
                "card",
                () -> {
                    simulation.send(message);
                    simulation.network.runFor(Duration.ofSeconds(3));
                    return json("{'paid':true}");
                },
                EngineFixture::refuse);
        simulation.send(message);

        assertThat(simulation.records(Duration.ofMinutes(1)))
                .hasSize(2)
                .allMatch(record -> record.at("/api_output/paid").asBoolean());
        assertThat(simulation.calls).hasSize(1);
    }

    @Test
    void theFirstMessageDoesNotUndoAReplayThatHasCompleted() {
        simulation.script("check", EngineFixture::refuse);
        JsonNode message = cookbook("{}", undoable("reserve"), CHECK);
        JsonNode completed = simulation.run(simulation.failure("REFUSED", message));

        assertThat(simulation.run(message)).isEqualTo(completed);
        assertThat(simulation.steps()).containsExactly("reserve", "undo-reserve", "reserve", "check");
    }

    @Test
    void theFirstMessageTriesAgainAFailureWithNothingUndone() {
        simulation.script("check", EngineFixture::refuse);
        JsonNode message = cookbook("{}", SHIP, CHECK);
        JsonNode failed = simulation.failure("REFUSED", message);
        JsonNode completed = simulation.run(message);

        assertThat(simulation.run(failed)).isEqualTo(completed);
        assertThat(simulation.steps()).containsExactly("ship", "check");
    }

    @Test
    void theOrderOfTheInputsKeysMakesNoSecondRunAndEachSubmitterKeepsItsCorrelationId() {
        simulation.output(cookbook("{'to':{'name':'A','bank':'B'},'sum':5}", SHIP));
        JsonNode again = simulation.run(((ObjectNode) cookbook("{'sum':5,'to':{'bank':'B','name':'A'}}", SHIP))
                .put("correlation_id", "second"));

        assertThat(again.path("correlation_id").asString()).isEqualTo("second");
        assertThat(simulation.calls).hasSize(1);
    }

    @Test
    void aLargeResultOutlastsAnOutageOfTheStore() {
        simulation.duringCall = call -> simulation.store.setDown(true);
        simulation.send(cookbook("{}", task("a", "alpha", "repeat", "{'text':'x','times':20000}", "'mutates':true")));
        assertThat(simulation.records(Duration.ofSeconds(50))).isEmpty();
        simulation.store.setDown(false);

        assertThat(simulation.expand(simulation.record()).at("/api_output/text").asString())
                .hasSize(20_000);
        assertThat(simulation.calls).hasSize(1);
    }

    @Test
    void aCancellationThatComesBetweenTwoCopiesChangesNothing() {
        JsonNode message = cookbook("{}", undoable("reserve"), SHIP);
        JsonNode completed = simulation.run(message);
        simulation.cancel();
        simulation.records(Duration.ofSeconds(1));

        assertThat(simulation.run(message)).isEqualTo(completed);
        assertThat(simulation.steps()).containsExactly("reserve", "ship");
    }

    @Test
    void aCopyThatHasOutlivedItsLedgerDoesNothing() {
        simulation.output(cookbook("{}", undoable("reserve"), CHECK, SHIP));
        SimulatedNetwork.SentMessage middle = simulation.network.published.stream()
                .filter(sent -> sent.queue().equals("beta.workflow"))
                .findFirst()
                .orElseThrow();
        simulation.records(Duration.ofDays(8));
        simulation.sweep(Duration.ofDays(7));
        simulation.network.put(middle);

        assertThat(simulation.records(Duration.ofHours(1))).isEmpty();
        assertThat(simulation.steps()).containsExactly("reserve", "check", "ship");
    }

    @Test
    void aRunOfPlainReadsMakesNoCallOnTheStore() {
        simulation.output(cookbook(
                "{'b':[1,2],'a':{'mutates':true}}",
                task("a", "alpha", "read", "{'compensate':1}"),
                "{'type':'foreach','iterator':'b','body':" + task("b", "beta", "shaky", "{}") + "}",
                "{'type':'wait','duration':'1s'}"));

        assertThat(simulation.store.uses).hasValue(0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theLedgerGrowsInProportionToTheRun(boolean inLoop) {
        assertThat(storedBytes(400, inLoop)).isLessThan(12 * storedBytes(40, inLoop));
    }

    private static long storedBytes(int writes, boolean inLoop) {
        EngineFixture simulation = new EngineFixture();
        String items = IntStream.range(0, writes).boxed().toList().toString();
        simulation.output(
                inLoop
                        ? cookbook(
                                "{'items':" + items + "}",
                                "{'type':'foreach','items':'items','body':" + undoable("w") + "}")
                        : cookbook(
                                "{}",
                                IntStream.range(0, writes)
                                        .mapToObj(n -> undoable("w" + n))
                                        .toArray(String[]::new)));
        return simulation
                .store
                .list("workflow-state", "")
                // Only the longer cookbook is left in the store, in place of bytes on the broker.
                .mapToLong(StoredObject::size)
                .sum();
    }
}
