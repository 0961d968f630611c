package io.servicewrapper.internal.gateway.history;

import static io.servicewrapper.internal.gateway.history.SampleRuns.*;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.DirectoryStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MemoryHistoryTest extends RunHistoryContract {
    private final RunStore store = memory();

    @TempDir
    Path folder;

    @Override
    RunStore store() {
        return store;
    }

    @Test
    void oldestRunsLeavePastTheCountOrTheBytes() {
        RunHistory few = over(new MemoryRunStore(2, 1 << 20, null));
        RunHistory small = over(new MemoryRunStore(100, 250_000, null));
        for (int i = 0; i < 5; i++) {
            few.store(messages(completed("r" + i, i)));
            small.store(messages(completed("r" + i, i).put("api_output", "x".repeat(100_000))));
        }

        assertThat(ids(few.list(RunFilter.ALL, null, 10))).containsExactly("r4", "r3");
        assertThat(ids(small.list(RunFilter.ALL, null, 10))).containsExactly("r4", "r3");
    }

    @Test
    void deadLetterOutlivesEvictionAndARestartUntilItsReplayCompletes() {
        RunHistory history = over(withBucket());
        history.store(messages(failed("a", 0, 0), completed("b", 1), completed("c", 2), completed("d", 3)));
        assertThat(ids(history.list(RunFilter.ALL, null, 10))).containsExactly("d", "c", "a");

        RunHistory restarted = over(withBucket());
        assertThat(restarted.errorGroups()).hasSize(1);
        assertThat(restarted.find("a").orElseThrow().record().json()).isEqualTo(failed("a", 0, 0));

        restarted.store(messages(completed("a", 9)));
        assertThat(over(withBucket()).find("a")).isEmpty();
    }

    /** These texts never change. PostgreSQL holds the same state and events. */
    @Test
    void whatRelease010StoredOpensWhole() throws IOException {
        String state = """
                {"version":1,"workflowId":"a","status":"FAILED","service":"shop","stepId":"pay","tenant":"7",\
                "startedAt":1000,"ending":{"recordId":"r1","failed":true,"at":2000,"origin":"o","generation":1,\
                "errorCode":"DECLINED","error":"No funds"},"recordIds":["r1"],"activeAt":3000,"refusedAt":4000}""";
        String events = """
                [{"workflowId":"","tenantId":7,"generation":1,"stepId":"pay","units":"[2]","kind":"FAILED",\
                "service":"shop","operation":"charge","attempt":3,"at":2000,"millis":5,"detail":"DECLINED"}]""";
        Path letters = Files.createDirectories(folder.resolve("state/v1/dead-letters"));
        Files.writeString(
                letters.resolve("022a6979e6dab7aa5ae4c3e5e45f7e97"), state + "\n{\"cookbook\":{\"steps\":[]}}");

        assertThat(over(withBucket()).find("a").orElseThrow().record().json().has("cookbook"))
                .isTrue();
        assertThat(RunState.read(state.getBytes(UTF_8)))
                .isEqualTo(new RunState(
                        1,
                        "a",
                        RunStatus.FAILED,
                        "shop",
                        "pay",
                        "7",
                        1000,
                        new RunState.Ending("r1", true, 2000, "o", 1, "DECLINED", "No funds"),
                        List.of("r1"),
                        3000,
                        4000L));
        assertThat(StepEventLog.read(events.getBytes(UTF_8)))
                .containsExactly(new StepEvent(
                        "",
                        Json.read("7"),
                        1,
                        "pay",
                        "[2]",
                        StepEvent.Kind.FAILED,
                        "shop",
                        "charge",
                        3,
                        2000,
                        5,
                        "DECLINED"));
    }

    @Test
    void deadLettersBeyondTheBoundAreFoundByIdAndExpire() {
        RunStore crowded = withBucket();
        IntStream.range(0, 9).forEach(i -> over(crowded).store(messages(failed("r" + i, i, 0))));
        assertThat(over(crowded).list(RunFilter.ALL, null, 10).items()).hasSize(4);
        assertThat(over(crowded).find("r0").orElseThrow().record().json()).isEqualTo(failed("r0", 0, 0));

        crowded.expire(Instant.now().plus(Duration.ofDays(3650)));

        assertThat(over(withBucket()).list(RunFilter.ALL, null, 10).items()).isEmpty();
    }

    @Test
    void recordThatMissedTheBucketIsNotTakenForACopy() throws IOException {
        RunHistory history = over(withBucket());
        assertThat(history.errorGroups()).isEmpty();
        Path obstacle = Files.createFile(folder.resolve("state"));
        assertThatThrownBy(() -> history.store(messages(failed("a", 0, 0))))
                .isInstanceOfSatisfying(
                        FailureException.class,
                        e -> assertThat(e.failure().status()).isEqualTo(503));

        Files.delete(obstacle);
        history.store(messages(failed("a", 0, 0)));

        assertThat(over(withBucket()).find("a")).isPresent();
    }

    private RunStore withBucket() {
        return new MemoryRunStore(2, 1 << 20, new DeadLetterStore(new DirectoryStore(folder), "state"));
    }
}
