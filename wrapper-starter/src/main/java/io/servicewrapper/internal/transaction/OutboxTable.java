package io.servicewrapper.internal.transaction;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.JdbcTemplate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** One service's rows in {@code wrapper_outbox_v1}. */
final class OutboxTable {

    private static final Logger log = LoggerFactory.getLogger(OutboxTable.class);
    private static final int BATCH_ROWS = 200;
    private static final long BATCH_BYTES = 4 << 20;

    @SuppressWarnings("ArrayRecordComponent") // Bodies are large, and nobody changes them.
    record OutboxRow(long id, String queue, String properties, byte[] body) {

        BrokerMessage message() {
            JsonNode stored = Json.read(properties);
            return new BrokerMessage(
                    body,
                    stored.path("message_id").stringValue(null),
                    stored.path("correlation_id").stringValue(null),
                    null,
                    TraceContext.read(name -> stored.path(name).stringValue(null)));
        }
    }

    private record RowSize(long id, long bytes) {}

    private final JdbcTemplate jdbc;
    private final String service;

    OutboxTable(JdbcTemplate jdbc, String service) {
        this.jdbc = jdbc;
        this.service = service;
    }

    void add(String queue, BrokerMessage message) {
        ObjectNode properties =
                Json.object().put("message_id", message.id()).put("correlation_id", message.correlationId());
        TraceContext trace = message.trace();
        if (trace != null) {
            trace.headers().forEach(properties::put);
        }
        jdbc.update(
                "INSERT INTO wrapper_outbox_v1 (service, queue, properties, body) VALUES (?, ?, ?, ?)",
                service,
                queue,
                Json.text(properties),
                message.body());
    }

    /**
     * Locks a batch of the rows that are due and that no other instance is sending. A lock ends with its connection, so
     * the rows of an instance that dies are free at once.
     */
    List<OutboxRow> lockDue() {
        List<RowSize> due = jdbc.query(
                "SELECT id, OCTET_LENGTH(body) FROM wrapper_outbox_v1 WHERE service = ? AND due_at <= CURRENT_TIMESTAMP"
                        + " ORDER BY due_at, id LIMIT " + BATCH_ROWS + " FOR UPDATE SKIP LOCKED",
                (row, number) -> new RowSize(row.getLong(1), row.getLong(2)),
                service);
        List<Long> batch = new ArrayList<>();
        long bytes = 0;
        for (int i = 0; i < due.size() && bytes < BATCH_BYTES; i++) {
            batch.add(due.get(i).id());
            bytes += due.get(i).bytes();
        }
        return batch.isEmpty()
                ? List.of()
                : jdbc.query(
                        "SELECT id, queue, properties, body FROM wrapper_outbox_v1" + where(batch) + " ORDER BY id",
                        (row, number) ->
                                new OutboxRow(row.getLong(1), row.getString(2), row.getString(3), row.getBytes(4)));
    }

    void remove(List<Long> ids) {
        if (!ids.isEmpty()) {
            jdbc.update("DELETE FROM wrapper_outbox_v1" + where(ids));
        }
    }

    /** @param refused whether the fault lies with these messages, and not with the broker */
    void postpone(List<Long> ids, Duration delay, boolean refused) {
        if (!ids.isEmpty()) {
            jdbc.update(
                    "UPDATE wrapper_outbox_v1 SET due_at = CURRENT_TIMESTAMP + " + ApplicationDatabase.MILLIS
                            + ", refused_at = " + (refused ? "COALESCE(refused_at, CURRENT_TIMESTAMP)" : "NULL")
                            + where(ids),
                    delay.toMillis());
        }
    }

    /** A message that only waits for the broker is never removed, since its transaction has committed. */
    int removeRefusedOlderThan(Duration age) {
        int removed = jdbc.update(
                "DELETE FROM wrapper_outbox_v1 WHERE service = ? AND refused_at < CURRENT_TIMESTAMP - "
                        + ApplicationDatabase.MILLIS,
                service,
                age.toMillis());
        if (removed > 0) {
            log.error(
                    "{} messages were removed from the outbox unsent, having been refused for longer than"
                            + " wrapper.transactions.retention",
                    removed);
        }
        return removed;
    }

    private static String where(List<Long> ids) {
        return ids.stream().map(String::valueOf).collect(Collectors.joining(", ", " WHERE id IN (", ")"));
    }
}
