package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.Collections;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Which signal or cancellation is a copy, which comes first, and which run it is for. */
class SignalIdentityTest {

    private static final String CANCEL = "'cancel':true";
    private static final String PAY = task("pay", "alpha", "write", "{'sum':'{{sum}}'}");

    private final EngineFixture simulation = new EngineFixture();

    private static String gate(String id) {
        return "{'step_id':'" + id + "','type':'signal','name':'ok','timeout':'1m'}";
    }

    private static String lanes(int count) {
        return "{'type':'foreach','concurrency':1000,'items':" + Collections.nCopies(count, 0) + ",'body':" + gate("g")
                + "}";
    }

    private void send(String fields) {
        simulation.notice(fields, UUID.randomUUID().toString());
        simulation.network.runFor(Duration.ofMillis(10));
    }

    @Test
    void equalSignalsWithTwoIdsOpenTwoGatesAndOneIdOpensOne() {
        send("'name':'ok','payload':1,'signal_id':'a'");
        send("'name':'ok','payload':2,'signal_id':'a'");
        send("'name':'ok','payload':1,'signal_id':'b'");

        JsonNode record = simulation.failure("SIGNAL_TIMEOUT", cookbook("{}", gate("g1"), gate("g2"), gate("g3")));

        assertThat(record.at("/cookbook/steps").findValuesAsString("output")).containsExactly("1", "1");
    }

    @Test
    void theEarliestOfTheStoredSignalsIsTakenFirst() {
        send("'name':'ok','payload':'third','sent_at':'2025-12-31T10:00:00.000003Z'");
        send("'name':'ok','payload':'first','sent_at':'2025-12-31T11:00:00.000001+01:00'");
        send("'name':'ok','payload':'second','sent_at':'2025-12-31T10:00:00.000002Z'");

        JsonNode record = simulation.run(cookbook("{}", gate("g1"), gate("g2"), gate("g3")));

        assertThat(record.path("steps").findValuesAsString("output")).containsExactly("first", "second", "third");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ",'sent_at':1767225600000"})
    void aLateApprovalIsNotForTheNextRunOfThatIdAndAnEqualNewOneIs(String stamp) {
        simulation.failure("SIGNAL_TIMEOUT", cookbook("{'sum':10}", gate("g"), PAY));
        send("'name':'ok'" + stamp);
        simulation.failure("SIGNAL_TIMEOUT", cookbook("{'sum':9000}", gate("g"), PAY));

        simulation.send(cookbook("{'sum':20}", "{'type':'wait','duration':'5s'}", gate("g"), PAY));
        simulation.records(Duration.ofSeconds(1));
        send("'name':'ok'");
        simulation.record();

        assertThat(simulation.inputs("write")).isEqualTo(json("[{'sum':20}]"));
    }

    @Test
    void aLaterRunTakesASignalThatWasSentAfterItAndHasOvertakenIt() {
        simulation.failure("SIGNAL_TIMEOUT", cookbook("{'sum':10}", gate("g"), PAY));
        long submitted = simulation.network.now;
        send("'name':'ok','sent_at':" + (submitted + 1));

        simulation.output(Json.object()
                .put("workflow_id", "wf")
                .put("submitted_at", submitted)
                .set("cookbook", cookbook("{'sum':20}", gate("g"), PAY)));

        assertThat(simulation.calls).hasSize(1);
    }

    @Test
    void aCancellationIsSpentByTheRunThatItEnds() {
        simulation.send(cookbook("{'sum':1}", gate("g"), PAY));
        simulation.records(Duration.ofSeconds(1));
        send(CANCEL);
        assertThat(simulation.record().path("error_code").asString()).isEqualTo("CANCELLED");

        assertThat(simulation.output(cookbook("{'sum':2}", PAY))).isEqualTo(json("{'sum':2}"));
    }

    @ParameterizedTest
    @CsvSource({"same,''", "other,x"})
    void aCopyOfACancellationLeavesTheReplayAlone(String messageId, String signalId) {
        String cancel = CANCEL + ",'signal_id':'" + signalId + "'";
        simulation.send(cookbook("{}", gate("g")));
        simulation.notice(cancel, "same");
        simulation.send(simulation.record());
        simulation.records(Duration.ofSeconds(1));

        simulation.notice(cancel, messageId);

        assertThat(simulation.record().path("error_code").asString()).isEqualTo("SIGNAL_TIMEOUT");
    }

    @ParameterizedTest
    @ValueSource(ints = {59_900, 60_300, 60_900, 65_000})
    void aSignalThatWasSentInTimeDuringAnOutageComesBeforeTheTimeout(int outageEndsAt) {
        simulation.send(cookbook("{}", gate("g")));
        simulation.records(Duration.ofMillis(58_700));
        simulation.store.setDown(true);
        simulation.signal("ok", "1");
        simulation.records(Duration.ofMillis(outageEndsAt - 58_700));
        simulation.store.setDown(false);

        assertThat(simulation.record().path("status").asString()).isEqualTo("completed");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void tenTimesTheLanesCostAboutTenTimesAsMuch(boolean early) {
        assertThat(costOfWaking(1000, early)).isLessThan(12 * costOfWaking(100, early));
    }

    /** Calls on the store, and the keys that its listings give. */
    private static long costOfWaking(int lanes, boolean early) {
        EngineFixture simulation = new EngineFixture();
        if (!early) {
            simulation.send(cookbook("{}", lanes(lanes)));
            simulation.records(Duration.ofSeconds(1));
        }
        IntStream.range(0, lanes)
                .forEach(n -> simulation.notice("'name':'ok'" + (early ? ",'signal_id':" + n : ""), "m" + n));
        if (early) {
            simulation.records(Duration.ofSeconds(1));
            simulation.send(cookbook("{}", lanes(lanes)));
        }
        assertThat(simulation.record().path("status").asString()).isEqualTo("completed");
        return simulation.store.uses.get() + simulation.store.listed.get();
    }
}
