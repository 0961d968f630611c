package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static io.servicewrapper.internal.engine.EngineFixture.undoable;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.content.offload.ContentServices;
import io.servicewrapper.internal.discovery.StepEventSink;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.SpanRecorder;
import io.servicewrapper.internal.run.InterpreterSettings;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.support.Json;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A run that is sent straight to its first service ends as one does that another service has passed on. */
class DirectSubmissionTest {

    private static final String FIRST = task("a", "beta", "echo", "{'n':1}");
    private static final String SECOND = task("b", "alpha", "echo", "{'n':'{{steps.a.output.n}}'}");

    private final EngineFixture simulation = new EngineFixture();
    private final WorkflowClient client = new WorkflowClient(
            new InterpreterSettings("client", 300_000, RunLimits.DEFAULTS, false),
            new EnginePorts(
                    simulation.network.brokerFor("client"),
                    new StateBucket(simulation.store, "workflow-state"),
                    ContentServices.of(
                            ContentResolver.builder(simulation.store).build(),
                            16_384,
                            Path.of("unused"),
                            RunLimits.DEFAULTS),
                    simulation.network,
                    new SilentObserver(),
                    SpanRecorder.OFF,
                    StepEventSink.OFF,
                    KnownServices.except("peer")),
            Duration.ofMinutes(1),
            Json.MAPPER::valueToTree);

    @AfterEach
    void close() {
        client.close();
    }

    private SimulatedNetwork.SentMessage submit(JsonNode message) {
        int before = simulation.network.published.size();
        client.submit(message).join();
        return simulation.network.published.get(before);
    }

    /** The record of the same submission when alpha takes it at once, and beta after that delay. */
    private static JsonNode passedOn(
            SimulatedNetwork.SentMessage direct, long delay, Consumer<EngineFixture> meanwhile) {
        EngineFixture other = new EngineFixture();
        JsonNode body = Json.shallowCopy(Json.read(direct.message().body())).without("picked_up_at");
        other.send(QueueNames.of("alpha"), Json.bytes(body));
        other.network.delayNextMessage = delay;
        other.network.runFor(Duration.ZERO);
        meanwhile.accept(other);
        return other.record();
    }

    @Test
    void aDispatcherMaySubmitItsAnswer() {
        simulation.network.queues.add(QueueNames.DELIVERY_REQUESTED);
        simulation.send(((ObjectNode) cookbook("{}", FIRST, SECOND))
                .set("delivery", Json.object().put("on_result", "b")));
        simulation.network.runFor(Duration.ofHours(1));
        SimulatedNetwork.SentMessage request =
                simulation.network.published.get(simulation.network.published.size() - 1);
        JsonNode result = Json.object().put("status", "skipped");

        submit(Json.shallowCopy(Json.read(request.message().body())).set("delivery_result", result));

        assertThat(simulation.record().at("/delivery/_result")).isEqualTo(result);
    }

    @Test
    void aRunSavesATripAndGivesTheSameRecord() {
        simulation.network.delayNextMessage = 700;
        SimulatedNetwork.SentMessage sent = submit(cookbook("{}", FIRST, SECOND));

        JsonNode record = simulation.record();
        assertThat(simulation.network.published)
                .extracting(SimulatedNetwork.SentMessage::queue)
                .containsExactly("beta.workflow", "alpha.workflow", "workflow.completed");
        assertThat(record.at("/steps/a/_execution/duration_ms").intValue()).isEqualTo(700);
        assertThat(Json.text(record)).isEqualTo(Json.text(passedOn(sent, 700, other -> {})));
    }

    @Test
    void theDeadlineRunsWhileTheFirstServiceIsDown() {
        simulation.network.delayNextMessage = 301_000;
        SimulatedNetwork.SentMessage sent = submit(cookbook("{}", FIRST, SECOND));

        JsonNode record = simulation.record();
        assertThat(record.path("error_code").asString()).isEqualTo("WORKFLOW_TIMEOUT");
        assertThat(simulation.calls).isEmpty();
        assertSameFailure(record, passedOn(sent, 301_000, other -> {}));
    }

    @Test
    void aCancellationReachesARunInTheFirstQueue() {
        Consumer<EngineFixture> cancelSoon = each -> {
            each.network.runFor(Duration.ofSeconds(1));
            each.cancel();
        };
        simulation.network.delayNextMessage = 5000;
        SimulatedNetwork.SentMessage sent = submit(cookbook("{}", FIRST, SECOND));
        cancelSoon.accept(simulation);

        JsonNode record = simulation.record();
        assertThat(record.path("error_code").asString()).isEqualTo("CANCELLED");
        assertThat(simulation.calls).isEmpty();
        assertSameFailure(record, passedOn(sent, 5000, cancelSoon));
    }

    private static void assertSameFailure(JsonNode direct, JsonNode passedOn) {
        assertThat(Json.shallowCopy(direct).without("cookbook"))
                .isEqualTo(Json.shallowCopy(passedOn).without("cookbook"));
        assertThat(direct.at("/cookbook/_run/origin")).isEqualTo(passedOn.at("/cookbook/_run/origin"));
    }

    @Test
    void bothWaysStartOneRun() {
        JsonNode message = cookbook("{}", undoable("pay"), FIRST);
        assertThat(submit(message).queue()).isEqualTo("alpha.workflow");
        JsonNode record = simulation.record();

        assertThat(simulation.run(message).path("steps")).isEqualTo(record.path("steps"));
        assertThat(simulation.calls("write")).hasSize(1);
    }

    @Test
    void aServiceWhoseQueueIsGoneFailsTheRunAsUnknown() {
        SimulatedNetwork.SentMessage sent = submit(cookbook("{}", task("a", "nobody", "echo", "{}")));

        assertThat(sent.queue()).isEqualTo(QueueNames.INIT);
        assertThat(Json.read(sent.message().body()).has("picked_up_at")).isFalse();
        assertThat(simulation.record().path("error_code").asString()).isEqualTo("UNKNOWN_SERVICE");
    }

    @Test
    void peersControlStepsReplaysAndVeryLargeMessagesGoToTheSharedQueue() {
        JsonNode failed = simulation.failure("CLOSED", cookbook("{}", task("a", "beta", "gate", "{}")));
        simulation.network.queues.add(QueueNames.of("peer"));

        assertThat(Stream.of(
                        cookbook("{}", task("a", "peer", "echo", "{}")),
                        cookbook("{}", "{'type':'steps','service':'beta','steps':[" + FIRST + "]}"),
                        failed,
                        cookbook("{'text':'" + "x".repeat(600_000) + "'}", FIRST)))
                .extracting(message -> submit(message).queue())
                .containsExactly(QueueNames.INIT, QueueNames.INIT, QueueNames.INIT, QueueNames.INIT);
    }

    @Test
    void aRunThatBeginsAtALaterStepGoesToThatStepsService() {
        ObjectNode message = (ObjectNode) cookbook("{}", FIRST, task("b", "alpha", "who", "{}"));

        assertThat(submit(message.put("current_step", "b")).queue()).isEqualTo("alpha.workflow");
    }

    @Test
    void aTimeThatIsStillToComeDoesNotPutOffTheDeadline() {
        ObjectNode cookbook = (ObjectNode) json(
                "{'timeout_ms':100,'steps':[" + task("a", "beta", "echo", "{'takes_ms':200}") + "," + SECOND + "]}");

        simulation.failure(
                "WORKFLOW_TIMEOUT",
                Json.object()
                        .put("picked_up_at", simulation.network.now + 60_000)
                        .set("cookbook", cookbook));
    }
}
