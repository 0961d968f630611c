package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.engine.SimulatedNetwork.SentMessage;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.StorageException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Concurrent loops that are long enough to be claimed in ranges. On one thread, each range has one slot. */
class LoopRangesTest {
    private static final String BUCKET = "workflow-state";
    private static final int ITEMS = 30;
    private static final int LANES = 3;
    private static final List<Integer> ALL = IntStream.range(0, ITEMS).boxed().toList();
    private static final String FLAKY = task("a", "alpha", "flaky", "'{{current}}'");

    private EngineFixture simulation = new EngineFixture();

    /** @param special the fields of the items that do not simply succeed */
    private static JsonNode loop(String body, Map<Integer, String> special) {
        String items = ALL.stream()
                .map(n -> "{'n':" + n + "," + special.getOrDefault(n, "'failures':0") + "}")
                .collect(Collectors.joining(","));
        return cookbook(
                "{}", "{'type':'foreach','concurrency':" + LANES + ",'items':[" + items + "],'body':" + body + "}");
    }

    private List<Integer> called() {
        return simulation.calls.stream().map(LoopRangesTest::item).toList();
    }

    private static int item(EngineFixture.Invocation call) {
        return call.input().path("n").intValue();
    }

    private List<String> keys(String part) {
        return simulation.store.paths().stream()
                .filter(path -> path.contains(part))
                .map(path -> path.substring(BUCKET.length() + 1))
                .toList();
    }

    private static void assertListsAllItems(JsonNode output) {
        assertThat(output.path("iterations")
                        .valueStream()
                        .map(each -> each.at("/item/n").intValue()))
                .containsExactlyElementsOf(ALL);
    }

    @Test
    void eachItemRunsOnceAndOnePutOpensTheRanges() {
        assertListsAllItems(simulation.output(loop(FLAKY, Map.of())));

        assertThat(called()).containsExactlyInAnyOrderElementsOf(ALL);
        assertThat(keys("/slot-")).hasSize(1);
        assertThat(keys("-ranges/")).hasSize(ITEMS - LANES);
    }

    @Test
    void anItemThatWaitsForARetryHoldsUpNoOther() {
        simulation.send(loop(FLAKY, Map.of(7, "'failures':1", 8, "'failures':1")));

        assertThat(simulation.records(Duration.ZERO)).isEmpty();
        assertThat(called()).containsExactlyInAnyOrderElementsOf(ALL);
        assertListsAllItems(simulation.record().path("api_output"));
        assertThat(simulation.calls).hasSize(ITEMS + 2);
    }

    @Test
    void aSlowHandlerHoldsUpNoOtherItem() {
        AtomicInteger calledMeanwhile = new AtomicInteger();
        simulation.duringCall = call -> {
            if (item(call) == 7) {
                simulation.network.runFor(Duration.ZERO);
                calledMeanwhile.set(simulation.calls.size());
            }
        };

        assertListsAllItems(simulation.output(loop(FLAKY, Map.of())));
        assertThat(calledMeanwhile).hasValue(ITEMS);
    }

    @Test
    void asManyItemsRunAtOnceAsTheConcurrencyAllows() {
        Map<Integer, String> slow =
                IntStream.range(10, ITEMS).boxed().collect(Collectors.toMap(n -> n, n -> "'failures':1"));
        simulation.send(loop(FLAKY, slow));

        assertThat(simulation.records(Duration.ZERO)).isEmpty();
        assertThat(called()).containsExactlyInAnyOrderElementsOf(ALL.subList(0, 10 + LANES));
    }

    @Test
    void afterAFailureNoNewItemStartsAndAReplayClaimsTheRestInRanges() {
        JsonNode failed = simulation.failure(
                "FLAKY", loop(FLAKY, Map.of(7, "'failures':1", 8, "'failures':1", 9, "'failures':1,'status':409")));
        assertThat(called()).containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5, 6, 7, 7, 8, 8, 9);
        simulation.calls.clear();

        assertListsAllItems(simulation.output(failed));
        assertThat(called()).containsExactlyInAnyOrderElementsOf(ALL.subList(9, ITEMS));
        assertThat(keys("/slot-")).hasSize(2);
    }

    @Test
    void aCopyOfALaneTakesTheSameItemsAndClaimsNothing() {
        simulation.send(loop(FLAKY, Map.of()));
        assertThat(simulation.records(Duration.ZERO)).hasSize(1);
        List<SentMessage> hops = simulation.network.published.stream()
                .filter(sent -> lane(sent).path("lane").asInt(0) == 1)
                .toList();
        List<String> ranges = keys("-ranges/");
        simulation.calls.clear();

        simulation.network.put(hops.get(1));
        simulation.records(Duration.ofMinutes(1));

        assertThat(called())
                .hasSizeGreaterThan(2)
                .isEqualTo(hops.stream()
                        .skip(1)
                        .map(sent -> lane(sent).path("unit").intValue())
                        .toList());
        assertThat(keys("-ranges/")).isEqualTo(ranges);
    }

    @Test
    void theFirstReleaseFindsNoSlotToClaimFromAnyHop() throws IOException {
        simulation.output(loop(FLAKY, Map.of()));

        // It tries the slots from this one on, up to the last or to one that holds -1.
        assertThat(simulation.network.published.stream()
                        .map(LoopRangesTest::lane)
                        .filter(JsonNode::isObject)
                        .map(lane -> Math.max(lane.path("slot").asInt(0) + 1, LANES)))
                .hasSize(ITEMS)
                .allMatch(first -> first == LANES || first >= ITEMS);
        assertThat(keys("/slot-")).singleElement().asString().endsWith("/slot-" + LANES);
        try (InputStream owner =
                simulation.store.open(BUCKET, keys("/slot-").get(0)).orElseThrow()) {
            assertThat(new String(owner.readAllBytes(), UTF_8)).isEqualTo("-1");
        }
    }

    @Test
    void ifTheFirstReleaseEndsALaneAnotherRoundTakesTheRestOneByOne() {
        giveToTheFirstRelease(9);

        assertListsAllItems(simulation.output(loop(FLAKY, Map.of(7, "'failures':1", 8, "'failures':1"))));

        assertThat(simulation.succeeded.stream().map(LoopRangesTest::item)).containsExactlyInAnyOrderElementsOf(ALL);
        assertThat(keys("/slot-")).hasSize(1 + ITEMS - 10 - LANES);
    }

    @Test
    void anItemThatFailsOnTheFirstReleaseStopsTheRanges() {
        giveToTheFirstRelease(9);

        simulation.failure(
                "FLAKY", loop(FLAKY, Map.of(7, "'failures':1", 8, "'failures':1", 9, "'failures':1,'status':409")));

        assertThat(called()).containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5, 6, 7, 7, 8, 8, 9);
    }

    @Test
    void aRoundThatHasBegunOneByOneStaysSo() {
        AtomicInteger asked = new AtomicInteger();
        simulation = withDirectory(service -> asked.getAndIncrement() > 0);

        assertListsAllItems(simulation.output(loop(FLAKY, Map.of())));

        assertThat(keys("/slot-")).hasSize(ITEMS - LANES);
        assertThat(keys("-ranges/")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'service':'beta'}",
                "{'service':'alpha','on_error':{'service':'beta'}}",
                "{'service':'alpha','compensate':{'service':'alpha'}}",
                "[{'type':'wait','duration':'1s'},{'service':'alpha'}]"
            })
    void aBodyThatMayMeetTheFirstReleaseIsClaimedOneByOne(String body) {
        simulation = withDirectory("alpha"::equals);

        assertListsAllItems(simulation.output(loop(body, Map.of())));

        assertThat(keys("/slot-")).hasSize(ITEMS - LANES);
        assertThat(keys("-ranges/")).isEmpty();
    }

    @Test
    void aStopAtTheFirstFreeSlotOpensNoRangesForTheOtherLanes() {
        simulation = withDirectory("alpha"::equals);
        simulation.store.beforeUse = () -> {
            if (!keys("/slot-").isEmpty()) {
                simulation.store.beforeUse = () -> {};
                throw new StorageException("The store is down for this one use", null);
            }
        };

        simulation.failure(
                "FLAKY", loop(task("a", "beta", "flaky", "'{{current}}'"), Map.of(1, "'failures':1,'status':409")));

        assertThat(called()).containsExactlyInAnyOrder(0, 1, 2);
    }

    private static EngineFixture withDirectory(Predicate<String> keepsLedger) {
        return new EngineFixture(fixture -> fixture.directory = new ServiceDirectory() {
            @Override
            public boolean keepsLedger(String service) {
                return keepsLedger.test(service);
            }

            @Override
            public boolean siblingOffers(String operation) {
                return false;
            }
        });
    }

    /** Has the hop of that item go as on 0.1.0, which drops the place in the ledger, and can neither claim nor stop. */
    private void giveToTheFirstRelease(int item) {
        simulation.network.inTransit = sent -> {
            if (lane(sent).path("unit").asInt(0) != item) {
                return sent;
            }
            JsonNode body = Json.read(sent.message().body());
            body.withObject("/cookbook").remove("_run_ledger");
            ObjectNode lane = body.withObject("/cookbook/_run/frames/0");
            lane.put("slot", 0).withObject("/round").put("slots", LANES);
            return new SentMessage(sent.queue(), new BrokerMessage(Json.bytes(body), null, null, null), 0, 0, false);
        };
    }

    private static JsonNode lane(SentMessage sent) {
        return Json.read(sent.message().body()).at("/cookbook/_run/frames/0");
    }
}
