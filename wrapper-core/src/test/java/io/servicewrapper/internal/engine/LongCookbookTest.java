package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static io.servicewrapper.internal.engine.EngineFixture.undoable;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.StoredObject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A long cookbook stays in the store, and its hops carry only what has changed. */
class LongCookbookTest {

    private static final Duration RETENTION = Duration.ofDays(7);
    private static final int STEPS = 200;

    private EngineFixture simulation = upgraded(ServiceDirectory.LOCAL);

    private static EngineFixture upgraded(ServiceDirectory directory) {
        return new EngineFixture(before -> {
            before.legacyKeys = false;
            before.directory = directory;
        });
    }

    /** Each step adds one to the sum of the step before, on the other service. Some positions hold other steps too. */
    private static JsonNode counting(int steps, Map<Integer, String> inserted) {
        List<String> all = new ArrayList<>();
        for (int n = 0; n < steps; n++) {
            if (inserted.containsKey(n)) {
                all.add(inserted.get(n));
            }
            String before = n == 0 ? "0" : "'{{steps.s" + (n - 1) + ".output.sum}}'";
            all.add(task("s" + n, n % 2 == 0 ? "alpha" : "beta", "add", "{'a':" + before + ",'b':1}"));
        }
        return ((ObjectNode) cookbook("{}", all.toArray(String[]::new))).put("timeout_ms", 0);
    }

    private static JsonNode counting(int steps) {
        return counting(steps, Map.of());
    }

    private List<SimulatedNetwork.SentMessage> hops() {
        return simulation.network.published.stream()
                .filter(sent -> QueueNames.isOfService(sent.queue()))
                .toList();
    }

    private static JsonNode body(SimulatedNetwork.SentMessage sent) {
        return Json.read(sent.message().body());
    }

    private static boolean isCompact(SimulatedNetwork.SentMessage sent) {
        return body(sent).at("/cookbook/_run").has("stored");
    }

    private SimulatedNetwork.SentMessage hopTo(String step) {
        return hops().stream()
                .filter(sent -> body(sent).path("current_step").asString().equals(step))
                .findFirst()
                .orElseThrow();
    }

    private void during(String step, Runnable action) {
        simulation.duringCall = call -> {
            if (call.call().stepId().equals(step)) {
                action.run();
            }
        };
    }

    /** Gives the message to an instance that has nothing in memory. */
    private void sendToNewInstance(byte[] body) {
        simulation.start("gamma", RunLimits.DEFAULTS);
        simulation.send(QueueNames.of("gamma"), body);
    }

    private void assertCountedOnce(JsonNode record) {
        assertThat(record.path("api_output")).isEqualTo(json("{'sum':200}"));
        assertThat(simulation.calls("add")).hasSize(STEPS);
    }

    @Test
    void hopsStaySmallAndTheRecordIsThatOfARunThatTravelledWhole() {
        JsonNode record = simulation.run(counting(STEPS));

        assertCountedOnce(record);
        assertThat(hops())
                .allMatch(LongCookbookTest::isCompact)
                .allMatch(sent -> sent.message().body().length < 5000);
        assertThat(simulation.store.paths()).hasSize(12);

        simulation = upgraded(ServiceDirectory.LOCAL);
        simulation.store.setDown(true);
        assertThat(Json.text(simulation.run(counting(STEPS)))).isEqualTo(Json.text(record));
        assertThat(hops()).noneMatch(LongCookbookTest::isCompact);
    }

    @Test
    void whileOldServicesMayTakeTurnsEveryHopIsWhole() {
        simulation = new EngineFixture();

        assertThat(simulation.output(counting(STEPS)).path("sum").intValue()).isEqualTo(STEPS);
        assertThat(hops()).noneMatch(LongCookbookTest::isCompact);
        assertThat(simulation.store.uses).hasValue(0);
    }

    @Test
    void fourTimesTheStepsCostAtMostFiveTimesTheBytes() {
        assertThat(bytes(800)).isLessThan(5 * bytes(200));
        assertThat(bytes(200)).isLessThan(5 * bytes(50));
    }

    private long bytes(int steps) {
        simulation = upgraded(ServiceDirectory.LOCAL);
        simulation.output(counting(steps));
        return simulation.network.published.stream()
                        .mapToLong(sent -> sent.message().body().length)
                        .sum()
                + simulation
                        .store
                        .list("workflow-state", "")
                        .mapToLong(StoredObject::size)
                        .sum();
    }

    @ParameterizedTest(name = "{0} steps with {1} bytes of input each")
    @CsvSource({"40, 0, false", "7, 9000, false", "9, 9000, true"})
    void onlyALargeCookbookWithEightStepsAheadTouchesTheStore(int steps, int bytes, boolean stored) {
        simulation.output(cookbook(
                "{}",
                IntStream.range(0, steps)
                        .mapToObj(n -> task(
                                "s" + n, n % 2 == 0 ? "alpha" : "beta", "who", "{'x':'" + "x".repeat(bytes) + "'}"))
                        .toArray(String[]::new)));

        assertThat(simulation.store.uses.get() > 0).isEqualTo(stored);
        assertThat(hops().stream().anyMatch(LongCookbookTest::isCompact)).isEqualTo(stored);
    }

    @Test
    void aPeerGetsTheFullFormWithEveryOutput() {
        simulation = upgraded(KnownServices.except("peer"));
        simulation.network.queues.add(QueueNames.of("peer"));
        simulation.send(counting(STEPS, Map.of(100, task("p", "peer", "echo", "{}"))));
        assertThat(simulation.records(Duration.ofMinutes(1))).isEmpty();

        ObjectNode message = (ObjectNode) body(hopTo("p"));
        assertThat(isCompact(hopTo("s99"))).isTrue();
        assertThat(message.at("/cookbook/_run/version").intValue()).isEqualTo(1);
        assertThat(message.at("/cookbook/steps").findValues("sum"))
                .extracting(JsonNode::intValue)
                .isEqualTo(IntStream.rangeClosed(1, 100).boxed().toList());

        message.put("current_step", "s100").withObject("/cookbook/steps/100").put("output", "from the peer");
        simulation.send(QueueNames.of("alpha"), Json.bytes(message));
        JsonNode record = simulation.record();
        assertCountedOnce(record);
        assertThat(record.at("/steps/p/output").asString()).isEqualTo("from the peer");
        assertThat(isCompact(hopTo("s101"))).isTrue();
    }

    @Test
    void delayedMessagesAreWholeSinceAnyServiceMayTakeThem() {
        long start = simulation.network.now;
        assertCountedOnce(simulation.run(counting(
                STEPS, Map.of(50, task("again", "alpha", "shaky", "{}"), 100, "{'type':'wait','duration':'1s'}"))));

        assertThat(hops().stream().filter(sent -> !isCompact(sent)))
                .allMatch(sent -> sent.due() > start)
                .extracting(sent -> body(sent).at("/cookbook/steps").size())
                .containsExactly(202, 202);
    }

    @Test
    void loopsAndLongWaitsTakeTheirTurnInALongCookbook() {
        String loop = "{'step_id':'each','type':'foreach','iterator':[1,2,3],'concurrency':2,'body':["
                + task("in", "beta", "echo", "{'early':'{{steps.s3.output.sum}}'}") + "]}";

        JsonNode record = simulation.run(counting(STEPS, Map.of(50, loop, 100, "{'type':'wait','duration':'5m'}")));

        assertCountedOnce(record);
        assertThat(simulation.inputs("echo")).isEqualTo(json("[{'early':4},{'early':4},{'early':4}]"));
    }

    @Test
    void aRunGoesOnWholeWhenTheStoreGoesDown() {
        during("s100", () -> simulation.store.setDown(true));

        assertCountedOnce(simulation.run(counting(STEPS)));
        assertThat(isCompact(hopTo("s100"))).isTrue();
        assertThat(isCompact(hopTo("s199"))).isFalse();
    }

    @Test
    void aCompactMessageWaitsForTheStoreOnAnInstanceThatHasNotReadItsCookbook() {
        simulation.output(counting(STEPS));
        simulation.store.setDown(true);
        sendToNewInstance(hopTo("s199").message().body());
        assertThat(simulation.records(Duration.ofMinutes(1))).isEmpty();

        simulation.store.setDown(false);
        assertThat(simulation.record().path("api_output")).isEqualTo(json("{'sum':200}"));
    }

    @Test
    void anInstanceWithNothingInMemoryReadsFewVersions() {
        simulation.output(counting(1000));
        byte[] last = hopTo("s999").message().body();
        simulation.start("gamma", RunLimits.DEFAULTS);
        List<Long> uses = new ArrayList<>(List.of(simulation.store.uses.get()));
        simulation.send(QueueNames.of("gamma"), last);
        simulation.network.beforeDelivery = () -> uses.add(simulation.store.uses.get());

        assertThat(simulation.record().path("api_output")).isEqualTo(json("{'sum':1000}"));
        assertThat(simulation.store.paths()).hasSize(57);
        // Version 55 builds on 54, 52, 48, 32 and 0.
        assertThat(uses.get(2) - uses.get(0)).isEqualTo(6);
    }

    @Test
    void aFailedRecordIsWholeAndReplaysAfterItsStateIsSwept() {
        JsonNode failed = simulation.failure("CLOSED", counting(STEPS, Map.of(100, task("g", "alpha", "gate", "{}"))));
        assertThat(failed.at("/cookbook/steps").size()).isEqualTo(201);
        assertThat(failed.at("/cookbook/steps/99/output")).isEqualTo(json("{'sum':100}"));
        assertThat(failed.at("/cookbook/_run/version").intValue()).isEqualTo(1);

        simulation.records(RETENTION);
        simulation.sweep(RETENTION);
        assertThat(simulation.store.paths()).isEmpty();
        simulation.gateOpen = true;

        assertCountedOnce(simulation.run(failed));
    }

    @Test
    void writesAreMadeOnceAndUndoneThoughMessagesComeTwice() {
        simulation.network.duplicatesLeft = 3;
        simulation.send(
                counting(STEPS, Map.of(20, undoable("a"), 120, undoable("b"), 180, task("no", "beta", "fail", "{}"))));

        assertThat(simulation.records(Duration.ofHours(1)))
                .extracting(record -> record.path("compensations"))
                .containsOnly(json("[{'step_id':'b','status':'completed'},{'step_id':'a','status':'completed'}]"));
        assertThat(simulation.inputs("write")).isEqualTo(json("[{'did':'a'},{'did':'b'}]"));
        assertThat(simulation.inputs("undo")).isEqualTo(json("[{'of':'b'},{'of':'a'}]"));
    }

    @Test
    void theSweepKeepsTheCookbookOfARunThatIsQueuedEvenIfItHasEndedBefore() {
        simulation.output(counting(STEPS));
        during(
                "s100",
                () -> simulation.network.delayNextMessage = Duration.ofDays(30).toMillis());
        simulation.send(counting(STEPS));
        assertThat(simulation.records(Duration.ofDays(29))).isEmpty();
        List<String> stored = List.copyOf(simulation.store.paths());

        simulation.sweep(RETENTION);
        assertThat(simulation.store.paths()).containsExactlyElementsOf(stored);

        assertThat(simulation.records(Duration.ofDays(9)))
                .extracting(record -> record.path("api_output"))
                .containsExactly(json("{'sum':200}"));
        simulation.sweep(RETENTION);
        assertThat(simulation.store.paths()).isEmpty();
    }

    @Test
    void aCopyThatOutlivesItsLedgerDoesNothing() {
        simulation.output(counting(STEPS, Map.of(20, undoable("a"))));
        simulation.records(RETENTION);
        simulation.sweep(RETENTION);

        sendToNewInstance(hopTo("s101").message().body());

        assertThat(simulation.records(Duration.ofHours(1))).isEmpty();
    }

    @Test
    void aCookbookThatIsGoneFailsTheRunWithWhatItOwes() {
        simulation.output(counting(STEPS, Map.of(20, undoable("a"))));
        simulation.store.paths().clear();

        sendToNewInstance(hopTo("s101").message().body());

        JsonNode record = simulation.record();
        assertThat(record.path("error_code").asString()).isEqualTo("STATE_EXPIRED");
        assertThat(record.path("compensations")).isEqualTo(json("[{'step_id':'a','status':'failed'}]"));
    }

    /** Release 0.1.0 refuses every {@code _run} of another version than 1, with a record that holds the message. */
    @Test
    void aCompactMessageHasAVersionOfItsOwnAndCanBeSentAgainToAnyQueue() {
        simulation.output(counting(STEPS));
        JsonNode message = body(hopTo("s101"));

        assertThat(message.at("/cookbook/_run/version").intValue()).isEqualTo(2);
        assertThat(message.path("cookbook").propertyNames()).containsExactly("_run", "_run_ledger");
        assertThat(simulation.output(message)).isEqualTo(json("{'sum':200}"));

        message.withObject("/cookbook/_run/stored").put("name", "../other");
        assertThat(simulation
                        .failure("MALFORMED_MESSAGE", message)
                        .path("error")
                        .asString())
                .isEqualTo("cookbook._run names a stored cookbook wrongly. Was it edited?");
    }

    @Test
    void outputsThatPassTheLimitTogetherAreStillStored() {
        simulation.network.maxMessageBytes = 100_000;

        JsonNode output = simulation.output(cookbook(
                "{}",
                IntStream.range(0, 30)
                        .mapToObj(
                                n -> task("s" + n, n % 2 == 0 ? "alpha" : "beta", "rows", "{'count':10,'width':1000}"))
                        .toArray(String[]::new)));

        assertThat(simulation.expand(output).path("rows").size()).isEqualTo(10);
        assertThat(isCompact(hopTo("s3"))).isTrue();
        assertThat(isCompact(hopTo("s20"))).isFalse();
    }
}
