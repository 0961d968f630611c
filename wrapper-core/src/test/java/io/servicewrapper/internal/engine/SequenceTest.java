package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class SequenceTest {

    private final EngineFixture simulation = new EngineFixture();

    @Test
    void aRunCrossesServicesWithoutTouchingTheStore() {
        JsonNode record = simulation.run(cookbook(
                "{'a':40}",
                task("sum", "alpha", "add", "{'a':'$.a','b':2}"),
                task("last", "beta", "echo", "{'text':'n={{ steps.sum.output.sum }}'}")));

        assertThat(record.path("api_output")).isEqualTo(json("{'text':'n=42'}"));
        assertThat(record.path("service").asString()).isEqualTo("beta");
        assertThat(record.path("step_index").intValue()).isEqualTo(1);
        assertThat(record.at("/steps/sum/_execution/started_at").asString()).isEqualTo("2026-01-01T00:00:00.000Z");
        assertThat(record.path("cookbook").has("_run")).isFalse();
        assertThat(simulation.store.uses).hasValue(0);
    }

    @Test
    void theShortFormStartsAtItsIndexAndPassesItsContext() {
        JsonNode record = simulation.run(json("""
                {'workflowId':'short','currentStep':1,'context':{'k':1},'_system':{'tenant_id':7,'default_workspace_id':'w'},
                 'steps':[{'service':'alpha','operation':'fail'},{'service':'beta'}]}"""));

        assertThat(record.path("api_output")).isEqualTo(json("{'k':1}"));
        assertThat(record.path("step_id").asString()).isEqualTo("step_2");
        assertThat(record.path("correlation_id").asString()).isEqualTo("amqp-correlation");
        assertThat(simulation.calls.get(0).call().tenantId()).contains(json("7"));
        assertThat(record.path("workspace_id")).isEqualTo(json("'w'"));
    }

    @Test
    void aPeerMayRunStepsInBetweenAndLeaveOurProgressBehind() {
        simulation.network.queues.add("peer.workflow");
        simulation.send(cookbook(
                "{}",
                task("a", "alpha", "flaky", "{'failures':1}"),
                task("b", "peer", "x", "{}"),
                task("c", "beta", "echo", "{'v':'{{steps.b.output.n}}'}")));
        simulation.records(Duration.ofSeconds(5));
        List<SimulatedNetwork.SentMessage> sent = simulation.network.published;
        ObjectNode message =
                (ObjectNode) Json.read(sent.get(sent.size() - 1).message().body());

        message.put("current_step", "c").withObject("/cookbook/steps/1").set("output", json("{'n':5}"));

        assertThat(simulation.output(message)).isEqualTo(json("{'v':5}"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "9007199254740993",
                "19.90",
                "0.00000010",
                "1e3",
                "-0",
                "-0.0",
                "1E+400",
                "123456789012345678901234567890"
            })
    void numbersPassDigitForDigit(String number) {
        JsonNode output = simulation.output(cookbook(
                "{'n':" + number + "}",
                task("a", "alpha", "echo", "{'n':'{{n}}'}"),
                task("b", "beta", "echo", "{'n':'{{steps.a.output.n}}','t':'<{{n}}>'}")));

        assertThat(Json.text(output)).isEqualTo("{\"n\":" + number + ",\"t\":\"<" + number + ">\"}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aMessageWithAByteOrderMarkIsRead(String charset) {
        String text = "\uFEFF" + Json.text(cookbook("{}", task("a", "alpha", "echo", "{'v':'žluť 🎉'}"))) + "\r\n";
        simulation.send(QueueNames.INIT, text.getBytes(Charset.forName(charset)));

        assertThat(simulation.record().path("api_output")).isEqualTo(json("{'v':'žluť 🎉'}"));
    }

    @Test
    void halfASurrogatePairPassesThrough() {
        simulation.send(
                QueueNames.INIT,
                "{\"steps\":[{\"service\":\"beta\"}],\"api_input\":{\"v\":\"a\\ud83c b\\ud83c\"}}".getBytes(UTF_8));

        assertThat(simulation.record().at("/api_output/v").stringValue()).isEqualTo("a\ud83c b\ud83c");
    }

    @Test
    void keysRepeatForTheSameMessageAndDifferForOtherContent() {
        for (String input : List.of("{'v':1}", "{'v':1}", "{'v':2}")) {
            simulation.output(cookbook(input, task("a", "alpha", "echo", "{}"), task("b", "alpha", "echo", "{}")));
        }
        List<String> keys = simulation.calls.stream()
                .map(call -> call.call().idempotencyKey())
                .toList();

        assertThat(keys.subList(2, 4)).isEqualTo(keys.subList(0, 2));
        assertThat(Set.copyOf(keys)).hasSize(4);
    }

    @Test
    void theSubmitterGetsACopyOfTheRecordOnAReplyQueueOnly() {
        simulation.network.queues.addAll(List.of("workflow.reply.me", "other"));
        for (String replyTo : List.of("workflow.reply.me", "other", "workflow.reply.gone")) {
            byte[] body = Json.bytes(cookbook("{}", task("a", "alpha", "echo", "{}"), task("b", "beta", "echo", "{}")));
            simulation.network.put(new SimulatedNetwork.SentMessage(
                    QueueNames.INIT, new BrokerMessage(body, null, null, replyTo), 0, 0, false));
            simulation.record();
        }

        assertThat(simulation.network.published)
                .extracting(SimulatedNetwork.SentMessage::queue)
                .containsOnlyOnce("workflow.reply.me")
                .doesNotContain("other");
    }

    @ParameterizedTest
    @CsvSource({"read,0,0", "read,40,1", "echo,0,5", "write,0,5"})
    void onlyStepsThatSayTheyReadFollowOneAnotherLocallyAndOnlyForAWhile(String operation, int millis, int trips) {
        String steps = IntStream.range(0, 6)
                .mapToObj(n -> task("s" + n, "alpha", operation, "{'takes_ms':" + millis + "}"))
                .collect(Collectors.joining(","));
        simulation.send("alpha.workflow", Json.bytes(cookbook("{}", steps)));
        simulation.record();

        assertThat(simulation.calls).hasSize(6);
        assertThat(simulation.network.published).hasSize(2 + trips);
    }

    @Test
    void twoCopiesOfARunThatAPeerBeganRepeatNoGuardedWrite() {
        for (String at : List.of("2030-01-01T00:00:01Z", "2030-01-01T00:00:02Z")) {
            String done = "'output':{'n':5},'_execution':{'status':'completed','completed_at':'" + at + "'}";
            JsonNode handedOver = json(
                    "{'workflow_id':'wf','current_step':'b','cookbook':{'steps':[" + task("a", "peer", "x", "{}", done)
                            + "," + task("b", "alpha", "write", "'{{steps.a.output}}'") + "]}}");
            assertThat(simulation.output(handedOver)).isEqualTo(json("{'n':5}"));
        }
        assertThat(simulation.calls("write")).hasSize(1);
    }
}
