package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static io.servicewrapper.internal.engine.EngineFixture.undoable;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.run.KeyClaim;
import io.servicewrapper.internal.state.ExclusiveKeyStore;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class ExclusiveStepTest {
    private static final String KEY = "'exclusive':'account-7'";
    private static final String SIGNAL = "{'type':'signal','name':'go'}";
    private static final String FAIL = task("fail", "beta", "fail", "{}");

    private final EngineFixture simulation = new EngineFixture(RunLimits.DEFAULTS, Operation::invoker, true);

    private static String group(String id, String keys, String... steps) {
        return "{'step_id':'%s','type':'steps',%s,'steps':[%s]}".formatted(id, keys, String.join(",", steps));
    }

    private static String write(String id, String... more) {
        return task(id, "alpha", "write", "{}", more);
    }

    private List<JsonNode> send(String id, String... steps) {
        simulation.send(Json.shallowCopy(cookbook("{'account':7}", steps)).put("workflow_id", id));
        return simulation.records(Duration.ofSeconds(1));
    }

    /** The run "wf" holds the key until it gets a signal. */
    private void hold(String... then) {
        assertThat(send(
                        "wf",
                        group(
                                "g",
                                KEY,
                                Stream.concat(Stream.of(SIGNAL), Stream.of(then))
                                        .toArray(String[]::new))))
                .isEmpty();
    }

    private List<JsonNode> letGo() {
        simulation.signal("go", "{}");
        return simulation.records(Duration.ofSeconds(1));
    }

    @Test
    void othersWaitInTheOrderOfArrivalAndPastTheirOwnTimeout() {
        hold();
        List.of("a", "b", "c").forEach(id -> send(id, write(id, "'exclusive':'account-{{account}}'")));
        send("other", write("other", "'exclusive':'account-8'"));
        assertThat(simulation.records(Duration.ofHours(2))).isEmpty();

        assertThat(letGo()).hasSize(4).noneMatch(record -> record.has("error"));
        assertThat(simulation.steps()).containsExactly("other", "a", "b", "c");
        assertThat(simulation.calls).allMatch(call -> call.call().attempt() == 1);
    }

    @Test
    void aLimitLetsThatManyIn() {
        List.of("a", "b", "c")
                .forEach(id -> send(
                        id,
                        group("g", "'exclusive':{'key':'k','limit':2}", write(id), "{'type':'wait','duration':'1m'}")));

        assertThat(simulation.steps()).containsExactly("a", "b");
        assertThat(simulation.records(Duration.ofMinutes(3))).hasSize(3);
    }

    @Test
    void aWaitEndsAtItsTimeoutAndNamesTheHolder() {
        hold();
        send("late", write("late", "'exclusive':{'key':'account-7','timeout':'1m'}"));
        send(
                "caught",
                write("caught", "'exclusive':{'key':'account-7','timeout':'10m'}", "'on_error':" + write("instead")));
        send("next", write("next", KEY));

        List<JsonNode> records = simulation.records(Duration.ofMinutes(11));

        assertThat(records.get(0).path("error_code").asString()).isEqualTo("EXCLUSIVE_TIMEOUT");
        assertThat(records.get(0).path("error").asString()).contains("\"account-7\"", "the run \"wf\"");
        assertThat(records.get(1).path("status").asString()).isEqualTo("completed");
        letGo();
        assertThat(simulation.steps()).containsExactly("instead", "next");
    }

    @Test
    void aWaiterCanBeCancelledAndSoCanAHolder() {
        hold();
        send("gone", write("gone", KEY));
        send("next", write("next", KEY));

        simulation.send(QueueNames.SIGNAL, Json.bytes(json("{'workflow_id':'gone','cancel':true}")));
        assertThat(simulation.records(Duration.ofSeconds(1)))
                .singleElement()
                .satisfies(record ->
                        assertThat(record.path("error_code").asString()).isEqualTo("CANCELLED"));
        simulation.cancel();

        assertThat(simulation.records(Duration.ofSeconds(1))).hasSize(2);
        assertThat(simulation.steps()).containsExactly("next");
    }

    @Test
    void aRunThatFailsInsideKeepsTheKeyUntilItsCompensationsHaveRun() {
        simulation.script("undo-a", EngineFixture::timeOut);
        hold(undoable("a"), FAIL);
        send("next", write("next", KEY));

        letGo();
        simulation.records(Duration.ofMinutes(1));

        assertThat(simulation.steps()).containsExactly("a", "undo-a", "next");
    }

    @Test
    void aStepInsideGoesStraightOnAndTheKeyIsFreeBeforeTheRunEnds() {
        send(
                "wf",
                group("g", KEY, "{'type':'fork_join','parallel':[" + write("a", KEY) + "," + write("b", KEY) + "]}"),
                SIGNAL);

        assertThat(send("next", write("next", KEY))).hasSize(1);
        assertThat(simulation.steps()).containsExactlyInAnyOrder("a", "b", "next");
    }

    @ParameterizedTest
    @CsvSource(
            quoteCharacter = '"',
            delimiter = '|',
            value = {"'on_error':'continue' | b", "'x-note':1 | \"\""})
    void aLaneThatFailsFreesItsKeyOnlyIfTheRunMayGoOn(String forkKeys, String ran) {
        String first = group("g", KEY, "{'type':'wait','duration':'1m'}", FAIL);
        String second = "[{'type':'wait','duration':'10s'}," + write("b", KEY) + "]";
        send("wf", "{'type':'fork_join'," + forkKeys + ",'parallel':[" + first + "," + second + "]}");

        assertThat(simulation.records(Duration.ofMinutes(2))).hasSize(1);
        assertThat(String.join("", simulation.steps())).isEqualTo(ran);
        assertThat(send("next", write("next", KEY))).hasSize(1);
    }

    @Test
    void aReplayTakesTheKeyAgainAndRepeatsTheReadsSinceTheLastWrite() {
        JsonNode failed = send(
                        "failing",
                        task("outside", "beta", "echo", "{}"),
                        group(
                                "g",
                                KEY,
                                task("early", "beta", "read", "{}"),
                                write("w"),
                                task("late", "beta", "read", "{}"),
                                "{'type':'fork_join','parallel':[" + task("gate", "beta", "gate", "{}") + "]}"))
                .get(0);
        simulation.gateOpen = true;
        hold();

        simulation.send(failed);
        assertThat(simulation.records(Duration.ofMinutes(1))).isEmpty();

        assertThat(letGo()).hasSize(2).noneMatch(record -> record.has("error"));
        assertThat(simulation.steps()).containsExactly("outside", "early", "w", "late", "late", "gate");
    }

    @Test
    void aReplayRepeatsTheBranchesOfAnExclusiveForkWhoseJoinWasRefused() {
        simulation.script("w", EngineFixture::refuse);
        JsonNode failed = send(
                        "wf",
                        "{'type':'fork_join'," + KEY + ",'parallel':[" + task("r", "beta", "read", "{}") + "],'join':"
                                + write("w") + "}")
                .get(0);

        simulation.output(failed);

        assertThat(simulation.steps()).containsExactly("r", "r", "w");
    }

    @Test
    void aReplayThatGoesBackIntoTheBodyStillCountsIterationsAfresh() {
        JsonNode failed = send(
                        "wf",
                        "{'type':'until','max_iterations':1," + KEY
                                + ",'condition':{'field':'index','operator':'eq','value':1},'body':[" + write("w") + ","
                                + task("r", "beta", "read", "{}") + "]}")
                .get(0);

        assertThat(simulation.output(failed).path("count").intValue()).isEqualTo(2);
    }

    @Test
    void aReplayThatIsMovedPastTheStepDoesNotGoBackIntoIt() {
        JsonNode failed = send("wf", group("g", KEY, task("r", "beta", "read", "{}"), FAIL), write("after"))
                .get(0);

        simulation.output(Json.shallowCopy(failed).put("current_step", "after"));

        assertThat(simulation.steps()).containsExactly("r", "after");
    }

    @Test
    void aTaskThatNeverGetsItsKeyHidesItsSecrets() {
        hold();
        ObjectNode message = Json.shallowCopy(cookbook(
                        "{'pw':'hunter2'}",
                        task(
                                "in",
                                "alpha",
                                "login",
                                "{'password':'{{pw}}'}",
                                "'exclusive':{'key':'account-7','timeout':'1m'}")))
                .put("workflow_id", "late");

        simulation.send("alpha.workflow", Json.bytes(message));

        assertThat(simulation.record().toString()).contains("EXCLUSIVE_TIMEOUT").doesNotContain("hunter2");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void aRunIsUndoneAndItsKeyFreedIfItsServiceGoesDownAfterAnExclusiveWrite(int storeCalls) {
        simulation.ship("{'pay':{'steps':[" + task("w", "shop", "write", "{}", KEY) + ","
                + task("r", "shop", "echo", "{}") + "]}}");
        AtomicInteger left = new AtomicInteger(storeCalls);
        Runnable usual = simulation.store.beforeUse;
        simulation.store.beforeUse = () -> {
            simulation.network.now++;
            if (simulation.steps().contains("w") && left.decrementAndGet() == 0) {
                simulation.network.crashForGood("shop");
            }
            usual.run();
        };

        simulation.send("alpha.workflow", Json.bytes(cookbook("{}", undoable("a"), task("c", "shop", "pay", "{}"))));

        assertThat(simulation.record().path("error_code").asString()).isEqualTo("WORKFLOW_TIMEOUT");
        send("next", write("next", KEY));
        assertThat(simulation.steps()).containsExactly("a", "w", "undo-a", "next");
    }

    @Test
    void aSweepDoesNotMisleadOneWhoIsReadingTheKey() {
        send("used", write("used", KEY));
        simulation.records(Duration.ofDays(8));
        ExclusiveKeyStore keys = new ExclusiveKeyStore(new StateBucket(simulation.store, "workflow-state"));
        AtomicInteger uses = new AtomicInteger();
        simulation.store.beforeUse = () -> {
            if (uses.incrementAndGet() == 2) {
                simulation.sweep(Duration.ofDays(7));
            }
        };

        assertThat(keys.join(new KeyClaim("account-7", "first"), 1, "first", "spot"))
                .isTrue();
        assertThat(keys.join(new KeyClaim("account-7", "second"), 1, "second", "spot"))
                .isFalse();
    }

    @Test
    void aWriteInDoubtIsSentAgainAsItWas() {
        simulation.script("w", EngineFixture::timeOut);
        JsonNode failed = send(
                        "wf",
                        group("g", KEY, task("r", "beta", "read", "{}"), write("w", "'retry':{'max_attempts':1}")))
                .get(0);

        simulation.output(failed);

        assertThat(simulation.steps()).containsExactly("r", "w");
    }

    @Test
    void theSweepLeavesAFewObjectsOfAKeyAndItsQueueWhole() {
        IntStream.range(0, 20).forEach(n -> send("used-" + n, write("used", KEY)));
        hold();
        send("gone", write("gone", "'exclusive':{'key':'account-7','timeout':'1m'}"));
        send("next", write("next", "'exclusive':{'key':'account-7','timeout':'20d'}"));
        simulation.records(Duration.ofDays(8));
        simulation.sweep(Duration.ofDays(7));

        assertThat(letGo()).hasSize(2);
        simulation.records(Duration.ofDays(8));
        simulation.sweep(Duration.ofDays(7));

        assertThat(simulation.store.paths())
                .filteredOn(path -> path.contains("/keys/"))
                .hasSizeBetween(2, 5);
        assertThat(send("again", write("again", KEY))).hasSize(1);
    }

    @Test
    void aKeyCostsTheSameHoweverOftenItWasUsedAndHoweverLongItsQueueIs() {
        assertThat(storeCallsPerWaiter(400)).isLessThanOrEqualTo(storeCallsPerWaiter(40) + 1);
    }

    private long storeCallsPerWaiter(int waiters) {
        EngineFixture fresh = new EngineFixture();
        fresh.send(cookbook("{}", group("g", KEY, SIGNAL)));
        fresh.records(Duration.ofSeconds(1));
        IntStream.range(0, waiters)
                .forEach(n -> fresh.send(
                        Json.shallowCopy(cookbook("{}", write("w", KEY))).put("workflow_id", "waiter-" + n)));
        fresh.records(Duration.ofSeconds(10));
        fresh.signal("go", "{}");
        assertThat(fresh.records(Duration.ofMinutes(1))).hasSize(waiters + 1);
        return fresh.store.uses.get() / waiters;
    }

    @ParameterizedTest
    @CsvSource(quoteCharacter = '"', delimiter = '|', textBlock = """
        '{{steps.no.output}}'      | INVALID_COOKBOOK     | which does not exist
        {'key':'k','limit':0}      | INVALID_COOKBOOK     | exclusive.limit: must be a whole number
        {'key':'k','limit':1001}   | INVALID_COOKBOOK     | at most 1000
        {'key':'k','timeout':'x'}  | INVALID_COOKBOOK     | exclusive.timeout: must be a duration
        {'key':'k','limt':2}       | INVALID_COOKBOOK     | limit
        {'key':''}                 | INVALID_COOKBOOK     | must be the key
        '{{api_input}}'            | INVALID_COOKBOOK     | must be the key
        '{{nothing}}'              | UNRESOLVED_REFERENCE | has no value
        'a-{{nothing}}'            | UNRESOLVED_REFERENCE | has no value
        """)
    void aStepNeverRunsUnderAWrongKey(String exclusive, String code, String message) {
        assertThat(simulation
                        .failure(code, cookbook("{}", write("w", "'exclusive':" + exclusive)))
                        .path("error")
                        .asString())
                .contains(message);
        assertThat(simulation.calls).isEmpty();
    }

    @Test
    void aValueThatNamesNoKeyOnlyWarns() {
        assertThat(simulation
                        .run(cookbook("{}", write("w", "'exclusive':true")))
                        .at("/warnings/0/message")
                        .asString())
                .contains("names no key");
    }
}
