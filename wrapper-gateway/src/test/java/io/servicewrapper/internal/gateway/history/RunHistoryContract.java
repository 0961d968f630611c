package io.servicewrapper.internal.gateway.history;

import static io.servicewrapper.internal.discovery.StepEvent.Kind.*;
import static io.servicewrapper.internal.gateway.history.SampleRuns.*;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;

/** What every store must do. Each test begins with an empty one. */
abstract class RunHistoryContract {
    abstract RunStore store();

    RunHistory history() {
        return over(store());
    }

    RunDetail run(String id) {
        return history().find(id).orElseThrow();
    }

    RunStatus status(String id) {
        return run(id).summary().status();
    }

    @Test
    void recordIsKeptByteForByte() {
        String text = "{\"workflow_id\":\"a\",\"api_output\":[19.90,9007199254740993,1e400,-0,0.00000010,"
                + "9".repeat(5000) + ",1e99999999999]}";
        history().store(List.of(new BrokerMessage(text.getBytes(UTF_8), null, null, null)));

        assertThat(store().find(StoredRun.keyOf("a")).orElseThrow().document()).isEqualTo(text.getBytes(UTF_8));
        assertThat(Json.text(run("a").record().json())).isEqualTo(text);
        assertThat(status("a")).isEqualTo(RunStatus.COMPLETED);
    }

    @Test
    void anyTextCanBeAnIdOrAFilter() {
        List<String> texts =
                List.of("a\0b", "\ud800", "\ud801x", "?", "'; drop table runs; --", "é😀", "#", "x".repeat(100_000));
        for (String text : texts) {
            history().add(List.of(event(text, 0, text, "", STARTED, 0)));
            history()
                    .store(messages(failed(text, 1, 0)
                            .put("tenant_id", text)
                            .put("error", text)
                            .put("service", text)));
        }

        for (String text : texts) {
            assertThat(run(text).record().json().path("error").stringValue()).isEqualTo(text);
            assertThat(run(text).events().get(0).stepId()).isEqualTo(text);
            RunFilter filter = new RunFilter(null, run(text).summary().service(), text, null, null, null);
            assertThat(ids(history().list(filter, null, 10))).containsExactly(text);
        }
    }

    @Test
    void recordOf16MibIsStoredAndSearched() {
        ObjectNode record = completed("large", 0);
        record.putObject("api_output").put("text", "x".repeat(16 << 20)).put("total", 5);
        history().store(messages(record));

        assertThat(run("large").record().json().equals(record)).isTrue();
        assertThat(history()
                        .search(json("{'where': {'field': 'output.total', 'operator': 'eq', 'value': 5}}"))
                        .path("items"))
                .hasSize(1);
    }

    @Test
    void bytesThatAreNoRecordBecomeFailedRuns() {
        List<byte[]> bodies = List.of(
                new byte[] {0, -1, -2, 3},
                new byte[0],
                "[1]".getBytes(UTF_8),
                "{\"a\":".getBytes(UTF_8),
                "[".repeat(200_000).getBytes(UTF_8));
        history()
                .store(bodies.stream()
                        .map(body -> new BrokerMessage(body, null, null, null))
                        .toList());

        assertThat(ids(history().list(RunFilter.ALL, null, 10)).stream()
                        .peek(id -> assertThat(status(id)).isEqualTo(RunStatus.FAILED))
                        .map(id -> Base64.getDecoder()
                                .decode(run(id).record()
                                        .json()
                                        .path("original_base64")
                                        .stringValue())))
                .containsExactlyInAnyOrderElementsOf(bodies);
    }

    @Test
    void peersRecordNeedsNoneOfOurFields() {
        history()
                .store(messages(
                        json(
                                "{'workflowId': 12, 'error': {'message': 'boom'}, 'failed_at': '+999999999-01-01T00:00:00Z', 'steps': 3}"),
                        json("{'workflow_id': 'b', 'completed_at': 5, 'cookbook': 'name'}")));

        assertThat(run("12").summary().error()).isEqualTo("boom");
        assertThat(run("12").summary().endedAt()).isEqualTo(START);
        assertThat(status("b")).isEqualTo(RunStatus.COMPLETED);
        assertThat(history().errorGroups())
                .containsExactly(
                        new RunStore.ErrorGroup("UNKNOWN", "", 1, run("12").summary()));
    }

    @Test
    void replaysRecordReplacesTheOlderAndALateCopyDoesNotBringItBack() {
        history().store(List.of(new BrokerMessage(Json.bytes(failed("a", 10, 0)), "first", null, null)));
        history().replayed("a", run("a").record(), START);
        history().store(List.of(new BrokerMessage(Json.bytes(failed("a", 15, 0)), "first", null, null)));
        assertThat(status("a")).isEqualTo(RunStatus.RUNNING);
        assertThat(run("a").record().json().isMissingNode()).isTrue();

        history().store(messages(completed("a", 5)));
        history().store(List.of(new BrokerMessage(Json.bytes(failed("a", 99, 0)), "first", null, null)));
        assertThat(run("a").record().json()).isEqualTo(completed("a", 5));
    }

    @Test
    void newerRecordWinsInEitherOrder() {
        history().store(messages(completed("a", 20), failed("a", 10, 0), failed("b", 10, 1), failed("b", 20, 0)));
        history().replayed("b", new FinalRecord(failed("b", 20, 0)), START);

        assertThat(status("a")).isEqualTo(RunStatus.COMPLETED);
        assertThat(run("b").record().json()).isEqualTo(failed("b", 10, 1));
    }

    @Test
    void onlyTheEventsOfAReplayReopenAnEndedRun() {
        history().store(messages(failed("a", 10, 0), completed("b", 10)));
        history().add(List.of(event("a", 0, "s", "", WAITING, 20), event("b", 1, "s", "", STARTED, 20)));
        history().submitted(json("{'workflow_id': 'a', 'cookbook': {}}"));
        assertThat(run("a").record().json()).isEqualTo(failed("a", 10, 0));
        assertThat(status("b")).isEqualTo(RunStatus.COMPLETED);

        history().add(List.of(event("a", 1, "s", "", STARTED, 30)));
        assertThat(status("a")).isEqualTo(RunStatus.RUNNING);
    }

    @Test
    void recordAboutAMalformedSignalEndsNoRun() {
        history()
                .store(messages(
                        failed("a", 5, 0).put("error_code", "MALFORMED_MESSAGE").putNull("cookbook")));
        assertThat(status("a")).isEqualTo(RunStatus.FAILED);

        history().add(List.of(event("a", 0, "s", "", WAITING, 0)));
        assertThat(status("a")).isEqualTo(RunStatus.WAITING);
        assertThat(history().errorGroups()).hasSize(1);
    }

    @Test
    void stepResumesBeforeItCompletesWithinOneMillisecond() {
        history()
                .add(List.of(
                        event("a", 0, "s", "", COMPLETED, 1),
                        event("a", 0, "s", "", RESUMED, 1),
                        event("a", 0, "s", "", WAITING, 1)));

        assertThat(run("a").events()).extracting(StepEvent::kind).containsExactly(WAITING, RESUMED, COMPLETED);
    }

    @Test
    void forkWaitsOnlyOnceNoBranchWorks() {
        history().add(List.of(event("a", 0, "approve", "/1", WAITING, 2), event("a", 0, "pack", "/10", STARTED, 1)));
        assertThat(status("a")).isEqualTo(RunStatus.RUNNING);
        history().add(List.of(event("a", 0, "pack", "/10", COMPLETED, 3)));
        assertThat(status("a")).isEqualTo(RunStatus.WAITING);
        // The event that it has resumed is lost.
        history().add(List.of(event("a", 0, "ship", "", COMPLETED, 9)));
        assertThat(status("a")).isEqualTo(RunStatus.RUNNING);
    }

    @Test
    void forkDoesNotWaitWhileABranchIsQueued() {
        StepEvent queued = event("a", 0, "pack", "/1", StepEvent.Kind.QUEUED, 50);
        history().add(List.of(event("a", 0, "approve", "/0", WAITING, 50), queued));
        assertThat(status("a")).isEqualTo(RunStatus.RUNNING);
        assertThat(run("a").events()).extracting(StepEvent::kind).containsExactly(WAITING);

        // The packer's clock is behind.
        history().add(List.of(event("a", 0, "pack", "/1", COMPLETED, 3)));
        history().add(List.of(queued));
        assertThat(status("a")).isEqualTo(RunStatus.WAITING);
    }

    @Test
    void taskThatIsQueuedWithItsKeyKeepsTheRunFromWaiting() {
        history()
                .add(List.of(
                        event("a", 0, "approve", "/0", WAITING, 5),
                        keyEvent("pack", "/1", WAITING, 5),
                        keyEvent("pack", "/1", RESUMED, 5),
                        event("a", 0, "pack", "/1", StepEvent.Kind.QUEUED, 5)));

        assertThat(status("a")).isEqualTo(RunStatus.RUNNING);
    }

    @Test
    void queuedCallEndsWithTheFirstOfItsStepsWhoseClockIsBehind() {
        history()
                .add(List.of(
                        event("a", 0, "order", "/1", StepEvent.Kind.QUEUED, 50),
                        event("a", 0, "order/approve", "/1/0", WAITING, 3)));

        assertThat(status("a")).isEqualTo(RunStatus.WAITING);
    }

    private static StepEvent keyEvent(String step, String units, StepEvent.Kind kind, long at) {
        return new StepEvent(
                "a",
                IntNode.valueOf(7),
                0,
                step,
                units,
                kind,
                "billing",
                "op",
                StepEvent.KEY_WAIT,
                START.toEpochMilli() + at,
                0,
                null);
    }

    @Test
    void refusedReplayLeavesTheRunFailedWithItsRecordInEitherOrder() {
        history().store(messages(failed("a", 10, 0)));
        history().replayed("a", new FinalRecord(failed("a", 10, 0)), START);
        assertThat(status("a")).isEqualTo(RunStatus.RUNNING);

        history().store(messages(refusedProgress("a", 20)));
        assertThat(run("a").record().json()).isEqualTo(failed("a", 10, 0));

        // The next refusal is a copy of the first, and overtakes the note of its replay.
        over(store(), Duration.ofSeconds(2)).store(messages(refusedProgress("a", 20)));
        history().replayed("a", new FinalRecord(failed("a", 10, 0)), START.plusSeconds(1));
        assertThat(status("a")).isEqualTo(RunStatus.FAILED);
        assertThat(history().errorGroups())
                .extracting(RunStore.ErrorGroup::errorCode)
                .containsExactlyInAnyOrder("DECLINED", "MALFORMED_MESSAGE");

        history().replayed("a", new FinalRecord(failed("a", 10, 0)), START.plusSeconds(3));
        assertThat(status("a")).isEqualTo(RunStatus.RUNNING);
    }

    @Test
    void replayOfAnInvalidCookbookFailsAgainThoughItsRecordIsACopy() {
        ObjectNode record = failed("a", 10, 0).put("error_code", "INVALID_COOKBOOK");
        List<BrokerMessage> refusal = List.of(new BrokerMessage(Json.bytes(record), "same", null, null));
        history().store(refusal);
        history().replayed("a", new FinalRecord(record), START);
        assertThat(status("a")).isEqualTo(RunStatus.RUNNING);

        history().store(refusal);
        assertThat(status("a")).isEqualTo(RunStatus.FAILED);
    }

    @Test
    void runWhoseOwnMessageIsRefusedOnItsWayHasFailed() {
        history().add(List.of(event("a", 0, "s", "", COMPLETED, 0)));
        history().store(messages(completed("b", 0)));
        for (int copy = 0; copy < 2; copy++) {
            history().store(messages(refusedProgress("a", 5), refusedProgress("b", 5)));
        }

        assertThat(run("a").record().json()).isEqualTo(refusedProgress("a", 5));
        assertThat(status("b")).isEqualTo(RunStatus.COMPLETED);
        assertThat(pick(RunFilter.ALL)).containsExactlyInAnyOrder("a", "b", "b");
    }

    private static ObjectNode refusedProgress(String id, long at) {
        return failed(id, at, 0)
                .put("error_code", "MALFORMED_MESSAGE")
                .put("error", "Was cookbook._run edited?")
                .putNull("cookbook");
    }

    @Test
    void eventsAreBoundedWithoutCopiesAndKeepAnOpenWait() {
        List<StepEvent> events = new ArrayList<>(List.of(event("a", 0, "approve", "/0", WAITING, 0)));
        IntStream.range(1, 1500).forEach(i -> events.add(event("a", 0, "line", "/1/" + i, COMPLETED, i)));
        history().add(events);
        history().add(events.subList(1400, 1500));

        assertThat(run("a").events())
                .hasSize(StepEventLog.MAX_EVENTS)
                .doesNotHaveDuplicates()
                .startsWith(events.get(0))
                .endsWith(events.get(1499));
        assertThat(status("a")).isEqualTo(RunStatus.WAITING);
    }

    @Test
    void submittedRunKeepsItsStepsButNoInput() {
        history().submitted(json("""
                {'workflow_id': 'a', 'tenant_id': 7, 'cookbook': {'api_input': {'pin': 'secret'}, 'steps': [
                  {'type': 'fork_join', 'branches': {'input': {'service': 'bank', 'input': {'pin': 'secret'}}}},
                  {'type': 'foreach', 'iterator': ['secret']}]}}"""));

        assertThat(run("a").cookbook())
                .isEqualTo(
                        json(
                                "{'steps': [{'type': 'fork_join', 'branches': {'input': {'service': 'bank'}}}, {'type': 'foreach'}]}"));
        assertThat(run("a").summary().tenantId().intValue()).isEqualTo(7);
        assertThat(status("a")).isEqualTo(RunStatus.RUNNING);
    }

    @Test
    void pagesHoldEachRunOnceWhileNewOnesCome() {
        history()
                .store(messages(IntStream.range(0, 450)
                        .mapToObj(i -> completed("r" + i, i / 20))
                        .toArray(JsonNode[]::new)));

        List<RunSummary> seen = new ArrayList<>();
        String cursor = null;
        do {
            RunPage page = history().list(RunFilter.ALL, cursor, 45);
            seen.addAll(page.items());
            cursor = page.nextCursor();
            history().store(messages(completed("new" + seen.size(), 100)));
        } while (cursor != null);

        assertThat(seen)
                .hasSize(450)
                .doesNotHaveDuplicates()
                .isSortedAccordingTo(Comparator.comparing(RunSummary::startedAt).reversed());
        assertThatThrownBy(() -> history().list(RunFilter.ALL, "junk", 5)).hasMessageContaining("next_cursor");
    }

    @Test
    void filtersGroupsAndMinutesCountTheRightRuns() {
        history()
                .store(messages(
                        completed("a", 0).put("tenant_id", 7),
                        failed("b", 1, 0),
                        failed("c", 60_000, 0),
                        failed("d", 60_001, 0).put("service", "mail")));

        assertThat(pick(new RunFilter(RunStatus.FAILED, "billing", null, "DECLINED", null, null)))
                .containsExactly("c", "b");
        assertThat(pick(new RunFilter(null, null, "7", null, Instant.MIN, Instant.MAX)))
                .containsExactly("a");
        assertThat(pick(new RunFilter(null, null, null, null, START.plusNanos(1), START.plusMillis(60_001))))
                .containsExactly("c", "b");
        assertThat(history().errorGroups())
                .containsExactly(
                        new RunStore.ErrorGroup("DECLINED", "billing", 2, run("c").summary()),
                        new RunStore.ErrorGroup("DECLINED", "mail", 1, run("d").summary()));
        assertThat(history().throughput(START))
                .containsExactly(new RunStore.Minute(START, 1, 1), new RunStore.Minute(START.plusSeconds(60), 0, 2));
    }

    @Test
    void retentionRemovesQuietRunsButNotOneThatStillWaits() {
        history()
                .store(messages(IntStream.range(0, 1100)
                        .mapToObj(i -> completed("r" + i, 0))
                        .toArray(JsonNode[]::new)));
        history()
                .add(List.of(new StepEvent(
                        "waits",
                        NullNode.getInstance(),
                        0,
                        "s",
                        "",
                        WAITING,
                        "billing",
                        null,
                        1,
                        START.toEpochMilli(),
                        Duration.ofDays(9).toMillis(),
                        null)));
        RunHistory later = over(store(), Duration.ofDays(8));
        later.store(messages(completed("fresh", 1)));

        later.expire(Duration.ofDays(7));

        assertThat(pick(RunFilter.ALL)).containsExactly("fresh", "waits");
    }

    private List<String> pick(RunFilter filter) {
        return ids(history().list(filter, null, 10));
    }
}
