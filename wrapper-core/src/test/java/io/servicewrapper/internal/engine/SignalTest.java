package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class SignalTest {

    private static final String APPROVAL = "{'step_id':'ok','type':'signal','name':'approved','timeout':'2h'}";
    private static final String AFTER = task("after", "beta", "echo", "{'got':'{{steps.ok.output}}'}");

    private final EngineFixture simulation = new EngineFixture();

    private void park(String... steps) {
        simulation.send(cookbook("{}", steps));
        assertThat(simulation.records(Duration.ofMinutes(30))).isEmpty();
    }

    @Test
    void aSignalSentTwiceResumesTheRunOnceAndItsTimerDoesNothing() {
        park(APPROVAL, AFTER);
        simulation.signal("other", "1");
        simulation.signal("approved", "{'by':'desk'}");
        simulation.signal("approved", "{'by':'desk'}");

        assertThat(simulation.records(Duration.ofDays(1))).hasSize(1);
        assertThat(simulation.inputs("echo")).isEqualTo(json("[{'got':{'by':'desk'}}]"));
        assertThat(simulation.store.paths()).noneMatch(path -> path.contains("/parked/"));
    }

    @Test
    void aSignalBeforeTheRunIsKeptAndTheSameRunAgainGivesItsRecordAgain() {
        simulation.signal("approved", "19.90");
        assertThat(simulation.records(Duration.ofHours(1))).isEmpty();

        for (int time = 0; time < 2; time++) {
            assertThat(simulation.output(cookbook("{}", APPROVAL, AFTER))).hasToString("{\"got\":19.90}");
        }
    }

    @Test
    void eachSignalResumesOneStep() {
        park("{'type':'foreach','items':[1,2],'body':[" + APPROVAL + "," + AFTER + "]}");
        simulation.signal("approved", "'first'");
        assertThat(simulation.records(Duration.ofMinutes(1))).isEmpty();

        simulation.signal("approved", "'second'");

        simulation.record();
        assertThat(simulation.inputs("echo")).isEqualTo(json("[{'got':'first'},{'got':'second'}]"));
    }

    @Test
    void anEqualSignalCountsOnlyIfItIsAnotherMessageAndAStepWaitsForIt() {
        byte[] tick = Json.bytes(json("{'workflow_id':'wf','name':'approved'}"));
        Consumer<String> send = id -> {
            simulation.network.put(new SimulatedNetwork.SentMessage(
                    QueueNames.SIGNAL, new BrokerMessage(tick, id, null, null), 0, 0, false));
            simulation.network.runFor(Duration.ofSeconds(1));
        };
        List.of("a", "early").forEach(send);
        park("{'type':'foreach','items':[1,2,3,4],'body':[" + APPROVAL + "," + AFTER + "]}");
        assertThat(simulation.calls).hasSize(1);

        Stream.of("a", "b", "b", null).forEach(send);

        assertThat(simulation.calls).hasSize(3);
    }

    @Test
    void aSignalThatOneRunHasTakenDoesNotResumeAnotherWithItsId() {
        simulation.signal("approved", "1");
        simulation.output(cookbook("{'order':1}", APPROVAL));

        simulation.send(cookbook("{'order':2}", APPROVAL));

        assertThat(simulation.records(Duration.ofHours(1))).isEmpty();
    }

    @Test
    void aSignalThatComesTooLateServesTheReplay() {
        park(APPROVAL, AFTER);
        JsonNode failed = simulation.records(Duration.ofHours(2)).get(0);
        assertThat(failed.path("error_code").asString()).isEqualTo("SIGNAL_TIMEOUT");
        assertThat(failed.path("error_type").asString()).isEqualTo("TIMEOUT");
        assertThat(failed.path("attempts").intValue()).isEqualTo(1);
        simulation.signal("approved", "'late'");
        assertThat(simulation.records(Duration.ofHours(1))).isEmpty();

        assertThat(simulation.output(failed)).isEqualTo(json("{'got':'late'}"));
    }

    /** The timer is handled in the middle of the signal's own work, at each of its uses of the store in turn. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7})
    void aSignalAtTheMomentOfTheTimeoutServesEitherThatStepOrTheNext(int use) {
        park(
                "{'step_id':'ok','type':'signal','name':'approved','timeout':'2h','on_error':{'type':'signal','name':'approved'}}",
                AFTER);
        long at = simulation.store.uses.get() + use;
        simulation.store.beforeUse = () -> {
            if (simulation.store.uses.get() == at) {
                simulation.network.runFor(Duration.ofHours(2));
            }
        };
        simulation.signal("approved", "'just'");

        assertThat(simulation.records(Duration.ofDays(40))).hasSize(1);
        assertThat(simulation.inputs("echo")).isEqualTo(json("[{'got':'just'}]"));
    }

    @Test
    void aCrashBetweenTheWakingAndItsSuccessorLosesNothing() {
        park(APPROVAL, AFTER);
        simulation.network.crashBeforePublishingTo = "beta.workflow";
        simulation.signal("approved", "1");

        assertThat(simulation.record().path("api_output")).isEqualTo(json("{'got':1}"));
    }

    @Test
    void aSignalWaitsWhileTheStoreIsDown() {
        park(APPROVAL, AFTER);
        simulation.store.setDown(true);
        simulation.signal("approved", "1");
        assertThat(simulation.records(Duration.ofMinutes(1))).isEmpty();

        simulation.store.setDown(false);

        assertThat(simulation.record().path("api_output")).isEqualTo(json("{'got':1}"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "not json",
                "[]",
                "{'name':'approved'}",
                "{'workflow_id':'wf'}",
                "{'workflow_id':'wf','cancel':'yes'}",
                "{'workflow_id':'wf','cancel':true,'name':'approved'}",
                "{'workflow_id':'wf','name':'approved','paylod':1}"
            })
    void aMalformedSignalGivesARecordWithItsBytesAndLeavesTheRunAlone(String text) {
        park(APPROVAL, AFTER);
        String body = text.replace('\'', '"');
        simulation.send(QueueNames.SIGNAL, body.getBytes(UTF_8));

        JsonNode record = simulation.record();

        assertThat(record.path("error_code").asString()).isEqualTo("MALFORMED_MESSAGE");
        assertThat(record.at("/original/content").asString()).isEqualTo(body);
        assertThat(simulation.calls).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"{'ok':false}", "{'ok':true}"})
    void theReplayOfACompensatedRunWaitsForANewSignalWhichMayComeEarlyAndBeEqual(String second) {
        simulation.send(cookbook(
                "{}",
                task("reserve", "alpha", "write", "{}", "'compensate':" + task("release", "alpha", "undo", "{}")),
                "{'step_id':'approval','type':'signal','name':'approved'}",
                task("charge", "beta", "gate", "'{{steps.approval.output}}'")));
        simulation.signal("approved", "{'ok':false}");
        JsonNode failed = simulation.record();
        simulation.gateOpen = true;

        simulation.signal("approved", second);
        assertThat(simulation.records(Duration.ofMinutes(1))).isEmpty();

        assertThat(simulation.output(failed)).isEqualTo(json(second));
    }

    @Test
    void aSignalThatACompensatedRunTookDoesNotResumeItsReplay() {
        simulation.send(cookbook(
                "{}",
                task("reserve", "alpha", "write", "{}", "'compensate':" + task("release", "alpha", "undo", "{}")),
                "{'type':'signal','name':'approved','timeout':'10m'}",
                task("charge", "beta", "gate", "{}")));
        simulation.signal("approved", "{}");
        JsonNode failed = simulation.record();

        simulation.failure("SIGNAL_TIMEOUT", failed);
        assertThat(simulation.calls("gate")).hasSize(1);
    }
}
