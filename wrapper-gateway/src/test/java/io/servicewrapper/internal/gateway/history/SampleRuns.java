package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.Timestamps;
import io.servicewrapper.testservers.PostgresServer;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.ObjectNode;

/** Records, events and histories for tests. Times are milliseconds after {@link #START}. */
final class SampleRuns {
    static final Instant START = Instant.parse("2026-03-01T10:00:00Z");

    private SampleRuns() {}

    static RunHistory over(RunStore store) {
        return over(store, Duration.ZERO);
    }

    static RunHistory over(RunStore store, Duration later) {
        return new RunHistory(store, Clock.fixed(START.plus(later), ZoneOffset.UTC), Duration.ofMinutes(1));
    }

    static RunStore memory() {
        return new MemoryRunStore(10_000, 64 << 20, null);
    }

    static String newDatabase() {
        try {
            return PostgresServer.shared().newDatabase();
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    static RunStore postgres(String url) {
        return PostgresRunStoreFactory.open("url", url, PostgresServer.USER, "");
    }

    static JsonNode json(String singleQuoted) {
        return Json.read(singleQuoted.replace('\'', '"'));
    }

    static ObjectNode completed(String id, long at) {
        return record(id, "completed", at);
    }

    static ObjectNode failed(String id, long at, int generation) {
        ObjectNode record =
                record(id, "failed", at).put("error_code", "DECLINED").put("error", "No funds");
        record.withObject("/cookbook/_run/origin").put("hash", "h").put("generation", generation);
        return record;
    }

    static List<BrokerMessage> messages(JsonNode... records) {
        return Stream.of(records)
                .map(record -> new BrokerMessage(Json.bytes(record), null, null, null))
                .toList();
    }

    static StepEvent event(String id, int generation, String step, String units, StepEvent.Kind kind, long at) {
        return new StepEvent(
                id,
                IntNode.valueOf(7),
                generation,
                step,
                units,
                kind,
                "billing",
                "op",
                1,
                START.toEpochMilli() + at,
                0,
                null);
    }

    static List<String> ids(RunPage page) {
        return page.items().stream().map(RunSummary::workflowId).toList();
    }

    private static ObjectNode record(String id, String status, long at) {
        return Json.object()
                .put("workflow_id", id)
                .put("status", status)
                .put("service", "billing")
                .put(status + "_at", Timestamps.format(START.toEpochMilli() + at))
                .set("cookbook", Json.object());
    }
}
