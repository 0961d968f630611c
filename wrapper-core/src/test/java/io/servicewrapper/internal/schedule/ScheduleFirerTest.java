package io.servicewrapper.internal.schedule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.cookbook.FiringTimes;
import io.servicewrapper.internal.cookbook.Schedule;
import io.servicewrapper.internal.engine.EngineOnlyBroker;
import io.servicewrapper.internal.engine.MemoryObjectStore;
import io.servicewrapper.internal.engine.SimulatedClock;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.BrokerStatus;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.state.StateSweep;
import io.servicewrapper.internal.support.Json;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** Instances with one schedule, which fires every ten seconds, on a store and a clock in memory. */
class ScheduleFirerTest {
    private static final Instant START = Instant.parse("2026-03-01T12:00:00Z");
    private static final Duration TURN = Duration.ofSeconds(25);

    private long now = START.toEpochMilli();
    private final Clock clock = new SimulatedClock() {
        @Override
        public long millis() {
            return now;
        }
    };
    private final MemoryObjectStore store = new MemoryObjectStore(clock);
    private final StateBucket state = new StateBucket(store, "state");
    private final List<BrokerMessage> sent = new ArrayList<>();
    private final List<Instance> running = new ArrayList<>();
    private Duration retention = Duration.ofDays(7);
    private Schedule.CatchUp catchUp = Schedule.CatchUp.LATEST;
    private int period = 10;
    private String input = "{}";
    private int started;

    private final class Instance extends EngineOnlyBroker {
        final ScheduleFirer firer = new ScheduleFirer(
                new ScheduleContext("shop", "instance-" + started++, state, this, clock, retention, TURN, () -> {}),
                new Schedule("report", "", every(period), Json.read(input), catchUp));
        long due;
        boolean connected = true;
        Function<BrokerMessage, CompletableFuture<Void>> publisher = message -> {
            sent.add(message);
            return CompletableFuture.completedFuture(null);
        };

        @Override
        public CompletableFuture<Void> publish(String queue, BrokerMessage message) {
            return publisher.apply(message);
        }

        @Override
        public BrokerStatus status() {
            return new BrokerStatus("test", connected, "");
        }

        @Override
        public CompletableFuture<Void> publishAt(Instant at, BrokerMessage message) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void consume(String queue, Consumer<Delivery> receiver) {
            throw new UnsupportedOperationException();
        }

        @Override
        public CompletableFuture<Void> broadcast(String exchange, BrokerMessage message) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void listen(String exchange, Runnable onListening, Consumer<BrokerMessage> receiver) {
            throw new UnsupportedOperationException();
        }

        @Override
        public int maxMessageBytes() {
            return Integer.MAX_VALUE;
        }
    }

    private static FiringTimes every(int seconds) {
        return new FiringTimes(
                "every " + seconds,
                ZoneOffset.UTC,
                time -> time.plusSeconds(seconds - time.toEpochSecond(ZoneOffset.UTC) % seconds));
    }

    @Test
    void threeInstancesSendEachFiringOnceAndANewScheduleHasMissedNothing() {
        catchUp = Schedule.CatchUp.ALL;
        input = "{\"kind\":\"daily\"}";
        start();
        start();
        start();

        runUntil(35);

        assertThat(firings()).containsExactly(10L, 20L, 30L);
        JsonNode first = Json.read(sent.get(0).body());
        assertThat(first.path("workflow_id").asString()).isEqualTo("shop.report@2026-03-01T12:00:10Z");
        assertThat(first.at("/cookbook/api_input")).hasToString(input);
        assertThat(running)
                .allMatch(
                        each -> each.firer.lastFiring() == START.plusSeconds(30).toEpochMilli());
    }

    @Test
    void anotherInstanceSendsTheStoredMessageOfOneThatDiedAndLaterFiringsDoNotWait() {
        Instance dying = start();
        List<BrokerMessage> lost = new ArrayList<>();
        dying.publisher = message -> {
            lost.add(message);
            return new CompletableFuture<>();
        };
        runUntil(11);
        running.remove(dying);
        input = "{\"deployed\":\"later\"}";
        start();
        start();

        runUntil(45);

        assertThat(firings()).containsExactly(20L, 30L, 10L, 40L);
        assertThat(sent.get(2).body()).isEqualTo(lost.get(0).body());
        assertThat(sent.get(2).id()).isEqualTo(lost.get(0).id());
    }

    @ParameterizedTest
    @CsvSource({"LATEST, 50 60 70", "ALL, 20 30 40 50 60 70", "NONE, 60 70"})
    void catchUpSaysWhichMissedFiringsStart(Schedule.CatchUp rule, String expected) {
        catchUp = rule;
        fireOnceThenStayDownUntil(59);
        start();
        start();

        runUntil(75);

        assertThat(firings()).map(String::valueOf).containsExactly(expected.split(" ", -1));
    }

    @Test
    void allGoesBackNoFurtherThanTheRetention() {
        catchUp = Schedule.CatchUp.ALL;
        retention = Duration.ofSeconds(40);
        fireOnceThenStayDownUntil(1001);
        start();

        runUntil(1009);

        assertThat(firings()).containsExactly(970L, 980L, 990L, 1000L);
    }

    @Test
    void theSweepKeepsTheLastFiringSoThatTheLatestIsCaughtUpYearsLater() {
        start();
        runUntil(505);
        running.clear();
        sent.clear();
        runUntil(100_000_001);

        new StateSweep(state, retention, clock).run();
        assertThat(store.paths()).hasSize(3);
        start();
        runUntil(100_000_009);

        assertThat(firings()).containsExactly(100_000_000L);
    }

    @Test
    void aChangedCronHasMissedNothingButMissesFromThenOn() {
        catchUp = Schedule.CatchUp.ALL;
        fireOnceThenStayDownUntil(101);
        period = 5;
        start();
        runUntil(102);
        running.clear();
        runUntil(111);
        start();

        runUntil(112);

        assertThat(firings()).containsExactly(105L, 110L);
    }

    @Test
    void firingsDuringAnOutageOfTheStoreStartLateThoughANewcomerWouldPassOverThem() {
        catchUp = Schedule.CatchUp.NONE;
        start();
        runUntil(5);
        store.setDown(true);
        runUntil(39);
        start();
        Collections.reverse(running);
        runUntil(41);
        store.setDown(false);

        runUntil(55);

        assertThat(firings()).containsExactly(10L, 20L, 30L, 40L, 50L);
    }

    @Test
    void anOutageOfTheStoreCountsAsDownButForItsLastTenMinutes() {
        period = 300;
        start();
        runUntil(5);
        store.setDown(true);
        runUntil(3010);
        store.setDown(false);

        runUntil(3020);

        assertThat(firings()).containsExactly(2400L, 2700L, 3000L);
    }

    @Test
    void firingsAreClaimedWhileTheBrokerIsDownAndSentOnceWhenItIsBack() {
        catchUp = Schedule.CatchUp.NONE;
        List.of(start(), start()).forEach(each -> each.connected = false);
        runUntil(65);
        assertThat(sent).isEmpty();
        running.forEach(each -> each.connected = true);

        runUntil(100);

        assertThat(firings()).containsExactly(10L, 20L, 30L, 40L, 50L, 60L, 70L, 80L, 90L, 100L);
    }

    @Test
    void aMessageThatTheBrokerHasNotConfirmedIsSentAgain() {
        Instance instance = start();
        var working = instance.publisher;
        instance.publisher = message -> CompletableFuture.failedFuture(new IllegalStateException("No confirm"));
        runUntil(12);
        instance.publisher = working;

        runUntil(19);

        assertThat(firings()).containsExactly(10L);
    }

    @Test
    void anInstanceThatStopsMarksWhatTheBrokerThenConfirms() {
        Instance stopping = start();
        CompletableFuture<Void> confirm = new CompletableFuture<>();
        stopping.publisher = message -> confirm;
        runUntil(11);
        running.clear();

        assertThat(stopping.firer.finish()).isFalse();
        confirm.complete(null);
        assertThat(stopping.firer.finish()).isTrue();
        start();
        runUntil(45);

        assertThat(firings()).containsExactly(20L, 30L, 40L);
    }

    @Test
    void anInstanceThatStallsPastTheSweepJustBeforeAnyCallRepeatsNoFiring() {
        retention = Duration.ofSeconds(60);
        for (int call = 1; call <= 4; call++) {
            Instance stalling = start();
            start();
            long from = seconds() + 15;
            runUntil(from);
            running.remove(stalling);
            now += 5000;
            long at = store.uses.get() + call;
            store.beforeUse = () -> {
                if (store.uses.get() == at) {
                    runUntil(from + 200);
                    new StateSweep(state, retention, clock).run();
                }
            };
            stalling.due = stalling.firer.poll();
            running.add(0, stalling);
            runUntil(from + 245);
            running.clear();
        }

        assertThat(firings())
                .containsExactlyElementsOf(
                        LongStream.rangeClosed(1, 104).map(n -> n * 10).boxed().toList());
    }

    @Test
    void aStartAndAFiringCostNoMoreAfterManyFirings() {
        start();
        runUntil(805);
        long early = callsToRestartAndFire();
        runUntil(800_005);

        assertThat(callsToRestartAndFire()).isLessThanOrEqualTo(early);
        assertThat(store.listed).hasValue(0);
    }

    @Test
    void stateOfALaterFormatIsLeftAlone() {
        start();
        runUntil(1);
        String first = store.paths().iterator().next().substring("state/".length());
        store.putIfAbsent("state", first.replace("entry-0", "entry-1"), "{\"version\":2}".getBytes(UTF_8));

        runUntil(30);

        assertThat(sent).isEmpty();
        assertThat(store.paths()).hasSize(2);
    }

    private long callsToRestartAndFire() {
        running.clear();
        long before = store.uses.get();
        start();
        runUntil(seconds() + 10);
        return store.uses.get() - before;
    }

    private void fireOnceThenStayDownUntil(long second) {
        start();
        runUntil(15);
        running.clear();
        sent.clear();
        runUntil(second);
    }

    private Instance start() {
        Instance instance = new Instance();
        running.add(instance);
        return instance;
    }

    private void runUntil(long second) {
        long end = START.plusSeconds(second).toEpochMilli();
        while (true) {
            Instance next = running.stream()
                    .min(Comparator.comparingLong(each -> each.due))
                    .orElse(null);
            if (next == null || next.due > end) {
                now = end;
                return;
            }
            now = Math.max(now, next.due);
            next.due = next.firer.poll();
        }
    }

    private long seconds() {
        return Duration.between(START, clock.instant()).toSeconds();
    }

    /** Of each message that was sent, in seconds from the start. */
    private List<Long> firings() {
        return sent.stream()
                .map(message ->
                        Json.read(message.body()).at("/cookbook/_schedule/at").asString())
                .map(at -> Duration.between(START, Instant.parse(at)).toSeconds())
                .toList();
    }
}
