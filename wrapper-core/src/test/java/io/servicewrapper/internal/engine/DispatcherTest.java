package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static io.servicewrapper.internal.engine.EngineFixture.undoable;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.QueueState;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.StorageException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class DispatcherTest {
    private static final String SENT = "{'status':'completed','to':'kim'}";
    private static final String MAKE = task("make", "alpha", "echo", "{'n':1}");
    private static final String NOTE = task("note", "beta", "gate", "{}");

    private final EngineFixture simulation = new EngineFixture();

    DispatcherTest() {
        simulation.network.queues.add(QueueNames.DELIVERY_REQUESTED);
        simulation.gateOpen = true;
    }

    private static ObjectNode delivered(String... steps) {
        ObjectNode message = (ObjectNode) cookbook("{'pin':'hunter22'}", steps);
        return message.put("tenant_id", 7).set("delivery", json("{'handler':'mail','on_result':'note'}"));
    }

    private List<BrokerMessage> requests() {
        return simulation.network.published.stream()
                .filter(sent -> sent.queue().equals(QueueNames.DELIVERY_REQUESTED))
                .map(SimulatedNetwork.SentMessage::message)
                .toList();
    }

    private JsonNode request(JsonNode message) {
        int before = requests().size();
        simulation.send(message);
        assertThat(simulation.records(Duration.ofHours(1))).isEmpty();
        assertThat(requests()).hasSize(before + 1);
        return Json.read(requests().get(before).body());
    }

    private static ObjectNode answer(JsonNode request, boolean keepsProgress, String result) {
        ObjectNode answer = Json.shallowCopy(request.deepCopy()).retain("workflow_id", "current_step", "cookbook");
        if (!keepsProgress) {
            answer.withObject("/cookbook").remove(List.of("_run", "_run_ledger"));
        }
        return answer.set("delivery_result", json(result));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theRunGoesOutWithItsRecordSoFarAndComesBackAsItself(boolean keepsProgress) {
        simulation.watched = true;
        JsonNode request = request(delivered(MAKE, NOTE).put("timeout_ms", 1000));

        assertThat(Json.shallowCopy(request).retain("status", "tenant_id", "api_output", "step_id", "current_step"))
                .isEqualTo(json("{'status':'delivery_requested','tenant_id':7,'api_output':{'n':1},"
                        + "'step_id':'make','current_step':'note'}"));
        assertThat(request.path("steps").propertyNames()).containsExactly("make");
        assertThat(simulation.events).last().extracting(StepEvent::kind).isEqualTo(StepEvent.Kind.WAITING);

        JsonNode record = simulation.run(answer(request, keepsProgress, SENT));

        assertThat(record.at("/cookbook/delivery/_result")).isEqualTo(json(SENT));
        assertThat(record.path("tenant_id").intValue()).isEqualTo(7);
        assertThat(record.has("warnings")).isFalse();
        assertThat(simulation.steps()).containsExactly("make", "note");
    }

    @Test
    void stepsReadTheResultEvenWhereALoopHasTakenTheNameDelivery() {
        String loop = "{'step_id':'note','type':'foreach','as':'delivery','items':[{'_result':{'to':'eve'}}],'body':"
                + task("b", "beta", "echo", "{'a':'{{delivery._result.to}}','b':'{{context.delivery._result.to}}'}")
                + "}";

        simulation.output(answer(request(delivered(MAKE, loop)), true, SENT));

        assertThat(simulation.inputs("echo")).isEqualTo(json("[{'n':1},{'a':'kim','b':'kim'}]"));
    }

    @Test
    void theRunKeepsWhatWasLeftOfItsTime() {
        JsonNode request = request(delivered(
                        task("make", "alpha", "echo", "{'takes_ms':600}"),
                        task("note", "beta", "echo", "{'takes_ms':600}"),
                        task("last", "beta", "echo", "{}"))
                .put("timeout_ms", 1000));

        JsonNode record = simulation.failure("WORKFLOW_TIMEOUT", answer(request, true, SENT));

        assertThat(record.path("step_id").asString()).isEqualTo("last");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void copiesAskAlikeAndTheFirstResultCounts(boolean keepsProgress) {
        ObjectNode message = delivered(MAKE, task("note", "beta", "write", "{}"));
        JsonNode request = request(message);
        assertThat(request(message).path("steps")).isEqualTo(request.path("steps"));
        assertThat(requests().get(1).id()).isEqualTo(requests().get(0).id());
        JsonNode record = simulation.run(answer(request, keepsProgress, SENT));

        simulation.send(answer(request, keepsProgress, "{'status':'failed'}"));

        assertThat(simulation.run(message)).isEqualTo(record);
        assertThat(simulation.calls("write")).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "true  | note | {'status':'sent'}      | INVALID_DELIVERY_RESULT",
                "false | note | 'completed'            | INVALID_DELIVERY_RESULT",
                "true  | note | null                   | MISSING_DELIVERY_RESULT",
                "false | note | null                   | MISSING_DELIVERY_RESULT",
                "true  | make | {'status':'completed'} | UNEXPECTED_DELIVERY_RESULT",
                "false | make | {'status':'completed'} | UNEXPECTED_DELIVERY_RESULT"
            })
    void aWrongAnswerUndoesTheRunAndAReplayAsksAgain(boolean keepsProgress, String step, String result, String code) {
        JsonNode request =
                request(delivered(undoable("make"), task("note", "beta", "echo", "{}", "'on_error':'continue'")));

        JsonNode failed =
                simulation.failure(code, answer(request, keepsProgress, result).put("current_step", step));
        JsonNode again = request(failed);
        simulation.send(answer(request, keepsProgress, "{'status':'skipped'}"));
        assertThat(simulation.records(Duration.ofMinutes(1))).isEmpty();

        assertThat(simulation.run(answer(again, keepsProgress, SENT)).at("/delivery/_result"))
                .isEqualTo(json(SENT));
        assertThat(simulation.steps()).containsExactly("make", "undo-make", "make", "note");
    }

    @Test
    void aReplayKeepsTheResultUnlessTheRunWasUndone() {
        simulation.gateOpen = false;
        JsonNode failed = simulation.failure("CLOSED", answer(request(delivered(MAKE, NOTE)), true, SENT));
        JsonNode undone = simulation.failure("CLOSED", answer(request(delivered(undoable("make"), NOTE)), true, SENT));
        simulation.gateOpen = true;

        assertThat(simulation.run(failed).at("/delivery/_result")).isEqualTo(json(SENT));
        assertThat(request(undone).path("delivery").has("_result")).isFalse();
    }

    @Test
    void aCancellationWaitsUntilTheRunIsBack() {
        JsonNode request = request(delivered(undoable("make"), NOTE));
        simulation.network.states.put(QueueNames.of("beta"), QueueState.UNATTENDED);
        simulation.cancel();
        assertThat(simulation.records(Duration.ofHours(1))).isEmpty();

        simulation.failure("CANCELLED", answer(request, false, SENT));

        assertThat(requests()).hasSize(1);
        assertThat(simulation.steps()).containsExactly("make", "undo-make");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theDispatcherSeesNoSecretAndLaterStepsStillDo(boolean keepsProgress) {
        JsonNode request = request(delivered(
                task("make", "alpha", "login", "{'password':'{{pin}}'}"),
                task("note", "beta", "echo", "{'pin':'{{pin}}'}")));
        JsonNode record = simulation.run(answer(request, keepsProgress, SENT));

        assertThat(request + " " + record).doesNotContain("hunter22");
        assertThat(simulation.inputs("echo")).isEqualTo(json("[{'pin':'hunter22'}]"));
    }

    @Test
    void aLargeResultIsStoredAndWaitsForTheStore() {
        JsonNode request = request(delivered(MAKE, NOTE));
        String result = "{'status':'failed','log':'" + "x".repeat(100_000) + "'}";
        Runnable up = simulation.store.beforeUse;
        simulation.store.beforeUse = () -> {
            throw new StorageException("Down", null);
        };
        simulation.send(answer(request, true, result));
        assertThat(simulation.records(Duration.ofSeconds(5))).isEmpty();
        simulation.store.beforeUse = up;

        JsonNode record = simulation.record();

        assertThat(record.toString()).hasSizeLessThan(10_000);
        assertThat(simulation.expand(record.at("/delivery/_result"))).isEqualTo(json(result));
    }

    @Test
    void anAnswerThatOutlivesItsRunDoesNothing() {
        ObjectNode answer = answer(request(delivered(MAKE, NOTE)), true, SENT);
        simulation.records(Duration.ofDays(30));
        simulation.sweep(Duration.ofDays(7));
        simulation.output(answer);
        simulation.records(Duration.ofDays(30));
        simulation.sweep(Duration.ofDays(7));

        simulation.send(answer);

        assertThat(simulation.records(Duration.ofHours(1))).isEmpty();
        assertThat(simulation.steps()).containsExactly("make", "note");
    }

    @Test
    void theAnswersToAPeersRequestEndAlike() {
        ObjectNode request = Json.object().put("workflow_id", "wf").put("current_step", "note");
        request.set("cookbook", delivered(task("make", "peer", "x", "{}", "'output':{'n':1}"), NOTE));

        JsonNode record = simulation.run(answer(request, false, SENT));

        assertThat(record.at("/delivery/_result")).isEqualTo(json(SENT));
        assertThat(simulation.run(answer(request, false, "{'status':'failed'}")))
                .isEqualTo(record);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPeerMayTakeTheAnswerAndRunTheStep(boolean passesResultOn) {
        JsonNode request = request(
                delivered(undoable("make"), task("note", "peer", "x", "{}"), task("last", "beta", "fail", "{}")));
        ObjectNode passedOn =
                answer(request, true, passesResultOn ? SENT : "null").put("current_step", "last");
        passedOn.withObject("/cookbook/steps/1").putObject("output");

        simulation.failure("NO", passedOn);

        assertThat(simulation.steps()).containsExactly("make", "undo-make");
    }

    @Test
    void aResultForACookbookWithNoStepForItIsUnexpected() {
        ObjectNode message = Json.object().put("workflow_id", "wf").set("cookbook", cookbook("{}", MAKE));

        simulation.failure("UNEXPECTED_DELIVERY_RESULT", message.set("delivery_result", json(SENT)));

        assertThat(simulation.calls).isEmpty();
    }

    @Test
    void aSubmittersResultIsDroppedWithAWarning() {
        ObjectNode message = delivered(MAKE, NOTE);
        message.withObject("/delivery").set("_result", json(SENT));

        JsonNode request = request(message);

        assertThat(request.path("delivery").has("_result")).isFalse();
        assertThat(request.at("/warnings/0/path").asString()).isEqualTo("delivery._result");
    }

    @ParameterizedTest
    @ValueSource(strings = {"note", "make", "inner", "nothing"})
    void withNoQueueOrNoSuchStepTheRunWarnsAndGoesOn(String step) {
        simulation.network.queues.remove(QueueNames.DELIVERY_REQUESTED);
        ObjectNode message = delivered(
                MAKE, "{'step_id':'note','type':'steps','steps':[" + task("inner", "beta", "echo", "{}") + "]}");
        message.putObject("delivery").put("on_result", step);

        JsonNode record = simulation.run(message);

        assertThat(record.path("warnings").findValuesAsString("path")).containsExactly("delivery.on_result");
        assertThat(record.path("delivery")).isEqualTo(message.path("delivery"));
        assertThat(simulation.steps()).containsExactly("make", "inner");
    }
}
