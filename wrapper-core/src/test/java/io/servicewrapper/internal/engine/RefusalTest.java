package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class RefusalTest {

    private final EngineFixture simulation = new EngineFixture();

    @ParameterizedTest
    @ValueSource(strings = {"", "{\"cut", "[]", "7", "null", "{}", "{\"cookbook\":5}", "{\"steps\":[]} x"})
    void anUnreadableMessageIsKeptInItsRecord(String body) {
        simulation.send(QueueNames.INIT, body.getBytes(UTF_8));

        JsonNode record = simulation.record();
        assertThat(record.path("error_code").asString()).isEqualTo("MALFORMED_MESSAGE");
        assertThat(record.path("correlation_id").asString()).isEqualTo("amqp-correlation");
        assertThat(record.at("/original/content").stringValue()).isEqualTo(body);
    }

    @Test
    void bytesThatAreNoTextWaitForTheStoreAndAreKeptThere() throws IOException {
        byte[] body = {'{', '"', (byte) 0xE9, '"', (byte) 0xFF};
        simulation.store.setDown(true);
        simulation.send(QueueNames.INIT, body);
        assertThat(simulation.records(Duration.ofSeconds(5))).isEmpty();
        simulation.store.setDown(false);

        String reference = simulation.record().at("/original/storage_ref").stringValue();

        assertThat(simulation
                        .store
                        .open("workflow", reference.substring("minio://workflow/".length()))
                        .orElseThrow()
                        .readAllBytes())
                .isEqualTo(body);
    }

    @Test
    void everyFaultOfACookbookIsListedBeforeAnyStepRuns() {
        JsonNode record = simulation.failure(
                "INVALID_COOKBOOK",
                cookbook(
                        "{}",
                        task(
                                "a",
                                "alpha",
                                "echo",
                                "{'v':['{{steps.z.output}}','{{steps.nobody.output}}']}",
                                "'retry':{'max_attempts':0}"),
                        "{'step_id':'a','type':'task','inptu':{}}",
                        "{'type':'teleport'}",
                        task("z", "beta", "echo", "{}", "'timeout_ms':'soon'")));

        assertThat(record.path("details")
                        .valueStream()
                        .map(detail -> detail.path("path").asString()))
                .containsExactlyInAnyOrder(
                        "steps[0].input.v[0]",
                        "steps[0].input.v[1]",
                        "steps[0].retry.max_attempts",
                        "steps[1].service",
                        "steps[1].inptu",
                        "steps[1].step_id",
                        "steps[2].type",
                        "steps[3].timeout_ms");
        assertThat(simulation.calls).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {250, 5000})
    void deepJsonNamesTheLimitAndItsSetting(int depth) {
        simulation.send(
                QueueNames.INIT,
                ("{\"steps\":[{\"service\":\"alpha\"}],\"api_input\":{\"v\":" + "[".repeat(depth) + "]".repeat(depth)
                                + "}}")
                        .getBytes(UTF_8));

        assertThat(simulation.record().path("error").asString()).contains("200", "wrapper.limits.json-depth");
    }

    @Test
    void anInputThatMultipliesPastTheLimitIsRefusedBeforeItIsBuilt() {
        String references = String.join(",", Collections.nCopies(10_000, "'{{v}}'"));
        JsonNode record = simulation.failure(
                "LIMIT_EXCEEDED",
                cookbook(
                        "{'v':'" + "x".repeat(10_000) + "'}",
                        task("a", "alpha", "echo", "{'v':[" + references + "]}")));

        assertThat(record.path("error").asString()).contains("64 MiB", "wrapper.limits.input-size");
    }

    @Test
    void aRunThatCannotFitTheBrokersLimitStillGivesARecord() {
        simulation.network.maxMessageBytes = 30_000;
        String steps = IntStream.range(0, 400)
                .mapToObj(n -> task("s" + n, n == 0 ? "alpha" : "beta", "echo", "{}"))
                .collect(Collectors.joining(","));

        JsonNode record = simulation.failure("LIMIT_EXCEEDED", cookbook("{}", steps));

        assertThat(record.path("error").asString()).contains("max_message_size");
        assertThat(record.at("/original/type").asString()).isEqualTo("file");
    }

    @ParameterizedTest
    @ValueSource(strings = {"{'version':2}", "{'version':1}", "{'version':1,'cursor':7}", "'x'"})
    void progressThatCannotBeReadGivesARecordWithTheMessage(String progress) {
        JsonNode record = simulation.failure(
                "MALFORMED_MESSAGE",
                json("{'workflow_id':'w','cookbook':{'_run':" + progress + ",'steps':["
                        + task("a", "alpha", "echo", "{}") + "]}}"));

        assertThat(record.at("/original/content").asString()).contains("_run");
        assertThat(record.path("workflow_id").asString()).isEqualTo("w");
    }

    @Test
    void aMessageThatKeepsEndingItsConsumerIsFailedUnrunAndCanBeReplayed() {
        BrokerMessage message =
                new BrokerMessage(Json.bytes(cookbook("{}", task("a", "alpha", "who", "{}"))), null, null, null);
        simulation.network.put(new SimulatedNetwork.SentMessage("alpha.workflow", message, 0, 4, true));

        JsonNode record = simulation.record();

        assertThat(record.path("error_code").asString()).isEqualTo("POISON_MESSAGE");
        assertThat(simulation.calls).isEmpty();
        assertThat(simulation.output(record)).isEqualTo(json("{'service':'alpha'}"));
    }

    @Test
    void afterACrashEachTaskGetsAMessageOfItsOwnSoThatTheRightOneIsBlamed() {
        JsonNode cookbook = cookbook("{}", task("a", "alpha", "read", "{}"), task("b", "alpha", "read", "{}"));
        BrokerMessage message = new BrokerMessage(Json.bytes(cookbook), null, null, null);
        simulation.network.put(new SimulatedNetwork.SentMessage("alpha.workflow", message, 0, 1, true));

        assertThat(simulation.record().path("status").asString()).isEqualTo("completed");
        assertThat(simulation.network.published.stream()
                        .map(sent -> Json.read(sent.message().body())
                                .path("current_step")
                                .asString("")))
                .containsOnlyOnce("b");
    }
}
