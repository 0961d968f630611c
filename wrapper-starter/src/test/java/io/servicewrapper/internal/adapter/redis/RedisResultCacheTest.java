package io.servicewrapper.internal.adapter.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.OperationException;
import io.servicewrapper.internal.adapter.storage.TestContents;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.StepCache;
import io.servicewrapper.internal.operation.StepCacheContext;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.port.ResultCache;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.testservers.RedisServer;
import io.servicewrapper.testservers.TcpProxy;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class RedisResultCacheTest extends ResultCacheContract {

    private static final StepCacheContext READING = new StepCacheContext(false, "run", false, false);
    private static RedisServer redis;

    private final String service = "shop-" + UUID.randomUUID();
    private final List<RedisResultCache> opened = new ArrayList<>();
    private final List<StepCache.Result> results = new CopyOnWriteArrayList<>();
    private final AtomicInteger stock = new AtomicInteger();
    private Runnable afterReading = () -> {};

    @BeforeAll
    static void startRedis() throws Exception {
        redis = RedisServer.start();
    }

    @AfterAll
    static void stopRedis() {
        Optional.ofNullable(redis).ifPresent(RedisServer::close);
    }

    @AfterEach
    void disconnect() {
        opened.forEach(RedisResultCache::close);
    }

    @Override
    ResultCache cache() {
        return open(redis.url(), service);
    }

    private ResultCache open(String url, String name) {
        opened.add(new RedisResultCache(url, name));
        ResultCache cache = opened.get(opened.size() - 1);
        await().pollDelay(Duration.ZERO).until(() -> !cache.behind());
        return cache;
    }

    private OperationPipeline instance(ResultCache cache) {
        return new OperationPipeline(
                RunLimits.DEFAULTS,
                TestContents.shared().fields(),
                Operation::invoker,
                new StepCache(cache, LONG, (operation, result) -> results.add(result)));
    }

    private static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"'));
    }

    private static Operation operation(String entry, OperationInvoker invoker) {
        JsonNode file = json("{'operations':{'op':" + entry + "}}");
        return new Operation(
                OperationsFileReader.read(file, name -> Optional.empty()).get(0), invoker, true);
    }

    private OperationAttempt call(String owner) {
        JsonNode ids = json(owner);
        return new OperationAttempt(
                service,
                "wf",
                "wf",
                "s",
                ids.optional("tenant"),
                ids.optional("workspace"),
                ids.optional("person"),
                1,
                "key",
                Optional.empty(),
                Instant.MAX,
                () -> false,
                true);
    }

    private int read(OperationPipeline instance, StepCacheContext cacheContext) {
        Operation read = operation("{}", (input, call) -> {
            JsonNode seen = Json.object().put("stock", stock.get());
            afterReading.run();
            return seen;
        });
        return instance.attempt(read, Json.object(), call("{}"), cacheContext)
                .path("stock")
                .intValue();
    }

    private int write(OperationPipeline instance) {
        Operation write =
                operation("{'mutates':true}", (input, call) -> Json.object().put("stock", stock.incrementAndGet()));
        return instance.run(write, Json.object(), call("{}")).path("stock").intValue();
    }

    private Operation counting(String entry) {
        return operation(entry, (input, call) -> Json.object().put("call", stock.incrementAndGet()));
    }

    @Test
    void aRunThatHasWaitedTakesNoAnswerFromBeforeItsWait() {
        OperationPipeline instance = instance(cache());
        int before = read(instance, READING);
        stock.incrementAndGet();

        assertThat(read(instance, READING)).isEqualTo(before);
        assertThat(read(instance, new StepCacheContext(false, "run", false, true)))
                .isEqualTo(before + 1);
    }

    @Test
    void aReadThatAWriteOnAnotherInstanceOvertakesLeavesNoStaleEntry() {
        OperationPipeline reader = instance(cache());
        OperationPipeline writer = instance(cache());
        afterReading = () -> write(writer);
        assertThat(read(reader, READING)).isZero();
        afterReading = () -> {};

        assertThat(List.of(read(writer, READING), read(reader, READING))).containsExactly(1, 1);
        assertThat(results).endsWith(StepCache.Result.MISS, StepCache.Result.HIT);
    }

    @Test
    void whileReadersRaceEveryReadAfterAWriteSeesIt() {
        OperationPipeline reader = instance(cache());
        OperationPipeline writer = instance(cache());
        AtomicBoolean racing = new AtomicBoolean(true);
        afterReading = () -> LockSupport.parkNanos(ThreadLocalRandom.current().nextInt(2_000_000));
        CompletableFuture<Void> race = CompletableFuture.runAsync(() -> {
            for (int i = 0; i < 100_000 && racing.get(); i++) {
                read(reader, READING);
            }
        });
        try {
            for (int i = 0; i < 200; i++) {
                int written = write(writer);
                assertThat(List.of(read(reader, READING), read(writer, READING)))
                        .containsOnly(written);
            }
        } finally {
            racing.set(false);
            race.join();
        }
        assertThat(results).contains(StepCache.Result.HIT);
    }

    @Test
    void noTwoOwnersShareAnEntry() {
        List<String> owners = List.of(
                "{}",
                "{'tenant':7}",
                "{'tenant':'7'}",
                "{'tenant':8}",
                "{'tenant':'null'}",
                "{'workspace':7}",
                "{'person':7}",
                "{'tenant':'a:b','workspace':'c'}",
                "{'tenant':'a','workspace':'b:c'}");

        for (OperationPipeline instance : List.of(instance(cache()), instance(cache()))) {
            assertThat(owners)
                    .extracting(owner -> instance.attempt(counting("{}"), Json.object(), call(owner), READING)
                            .path("call")
                            .intValue())
                    .containsExactly(1, 2, 3, 4, 5, 6, 7, 8, 9);
        }
    }

    @Test
    void theOrderOfKeysIsNoPartOfTheInputButThatOfItemsIs() {
        OperationPipeline instance = instance(cache());

        assertThat(List.of(
                        "{'a':1,'b':[{'x':1,'y':2},3]}",
                        "{'b':[{'y':2,'x':1},3],'a':1}",
                        "{'a':1,'b':[3,{'x':1,'y':2}]}"))
                .extracting(input -> instance.attempt(counting("{}"), json(input), call("{}"), READING)
                        .path("call")
                        .intValue())
                .containsExactly(1, 1, 2);
    }

    @Test
    void aHitIsTheOutputDigitForDigit() {
        OperationPipeline instance = instance(cache());
        JsonNode value = json("{'z':1.10,'a':123456789012345678901234567890,'text':'\\ud83d 😀'}");
        Operation echo = operation("{}", (input, call) -> input);
        instance.attempt(echo, value, call("{}"), READING);

        assertThat(instance.attempt(echo, value, call("{}"), READING)).hasToString(value.toString());
        assertThat(results).endsWith(StepCache.Result.HIT);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'mutates':true}",
                "{'cache_ttl':0}",
                "{'sensitive_input_fields':['f']}",
                "{'input':{'f':'file'}}"
            })
    void theseOperationsAlwaysRun(String entry) {
        OperationPipeline instance = instance(cache());

        instance.attempt(counting(entry), json("{'f':'text'}"), call("{}"), READING);
        instance.attempt(counting(entry), json("{'f':'text'}"), call("{}"), READING);

        assertThat(stock).hasValue(2);
    }

    @Test
    void aWriteThatFailsPurgesToo() {
        OperationPipeline instance = instance(cache());
        read(instance, READING);
        Operation halfDone = operation("{'mutates':true}", (input, call) -> {
            throw new OperationException(500, "LOST", "after write " + stock.incrementAndGet());
        });

        assertThatThrownBy(() -> instance.run(halfDone, Json.object(), call("{}")))
                .hasMessage("after write 1");
        assertThat(read(instance, READING)).isEqualTo(1);
    }

    @Test
    void aPurgeLeavesOtherServicesAlone() {
        ResultCache other = open(redis.url(), service + "-other");
        keep(other, "theirs", "v", LONG);

        cache().purge();

        assertThat(other.get("theirs")).isEqualTo(new ResultCache.Hit("v"));
    }

    @Test
    void aPurgeThatCannotReachRedisIsMadeUpFor() throws IOException {
        try (TcpProxy link = new TcpProxy(redis.port())) {
            OperationPipeline cutOff = instance(open("redis://127.0.0.1:" + link.port(), service));
            OperationPipeline other = instance(cache());
            read(other, READING);
            link.refuse();

            assertThat(write(cutOff)).isEqualTo(1);
            assertThat(cutOff.owesPurge()).isTrue();
            assertThat(read(cutOff, READING)).isEqualTo(1);
            assertThat(results).endsWith(StepCache.Result.PURGE_OWED, StepCache.Result.UNAVAILABLE);
            assertThat(read(other, new StepCacheContext(false, "run", true, false)))
                    .as("the writer's own run")
                    .isEqualTo(1);

            link.resume();
            await().until(() -> !cutOff.owesPurge());
            assertThat(List.of(read(other, READING), read(cutOff, READING))).containsExactly(1, 1);
            assertThat(results).endsWith(StepCache.Result.HIT);
        }
    }

    @Test
    void anInstanceThatStartsPurgesWhatItsForerunnerMayHaveOwed() {
        keep(cache(), "old", "v", LONG);

        assertThat(cache().get("old")).isInstanceOf(ResultCache.Miss.class);
    }

    @Test
    void aWrongAddressIsRefusedWithoutItsPassword() {
        assertThatThrownBy(() -> new RedisResultCache("redis://:se cret@127.0.0.1", service))
                .isInstanceOf(SetupException.class)
                .hasMessageContaining("REDIS_URL")
                .hasMessageNotContaining("cret");
    }
}
