package io.servicewrapper.internal.gateway.history;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.failure.FailureException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** One row for each run. User data is in {@code bytea} columns, which store any bytes unchanged. */
public final class PostgresRunStore implements RunStore {
    private static final int WRITE_BATCH = 200;
    private static final int DELETE_BATCH = 1000;
    private static final int INLINE_BYTES = 64 * 1024;
    private static final Duration FAILED_WRITE_COUNTS_FOR = Duration.ofSeconds(5);

    /** Sets our advisory locks apart from an application's. */
    private static final int LOCK_SPACE = 0x57524150;

    private static final String UPSERT = """
            insert into wrapper_history.runs as runs
              (key, status, service, tenant, error_code, started_at, ended_at, active_at, state, events, document)
            values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
            on conflict (key) do update set
              status = excluded.status, service = excluded.service, tenant = excluded.tenant,
              error_code = excluded.error_code, started_at = excluded.started_at, ended_at = excluded.ended_at,
              active_at = excluded.active_at, state = excluded.state, events = excluded.events,
              document = coalesce(excluded.document, runs.document)""";
    private static final String ERROR_GROUPS = """
            select size, state
            from (select count(*) as size, (array_agg(key order by ended_at desc, key desc))[1] as key
                  from wrapper_history.runs where status = 'failed' group by error_code, service) as groups
            join wrapper_history.runs using (key)
            order by size desc, ended_at desc, key desc limit ?""";
    private static final String THROUGHPUT = """
            select ended_at / 60000 * 60000,
              count(*) filter (where status = 'completed'), count(*) filter (where status = 'failed')
            from wrapper_history.runs where ended_at >= ? group by 1 order by 1""";
    private static final String EXPIRE = """
            delete from wrapper_history.runs where key = any (array(
              select key from wrapper_history.runs where active_at < ?
              order by active_at limit ? for update skip locked))
            returning 1""";

    private record FailedWrite(FailureException error, long at) {}

    private final PostgresDatabase database;
    private final Runnable onClose;
    private volatile @Nullable FailedWrite failedWrite;

    /** It returns at once, also while the database is down. {@code onClose} may close the source. */
    public PostgresRunStore(DataSource source, Runnable onClose) {
        this.database = new PostgresDatabase(source);
        this.onClose = onClose;
    }

    @Override
    public void update(Map<String, Change> changes) {
        List<String> keys = List.copyOf(changes.keySet());
        for (int from = 0; from < keys.size(); from += WRITE_BATCH) {
            List<String> batch = keys.subList(from, Math.min(keys.size(), from + WRITE_BATCH));
            try {
                database.transaction(connection -> write(connection, batch, changes));
                failedWrite = null;
            } catch (FailureException e) {
                failedWrite = new FailedWrite(e, System.nanoTime());
                throw e;
            }
        }
    }

    /** A database whose disk is full passes any check that stores nothing, so a write that has just failed counts too. */
    @Override
    public void check() {
        FailedWrite failed = failedWrite;
        if (failed != null && System.nanoTime() - failed.at() < FAILED_WRITE_COUNTS_FOR.toNanos()) {
            throw failed.error();
        }
        // Unlike a read, this fails on a standby.
        query(new SqlBuilder().add("delete from wrapper_history.runs where false returning 1"), row -> row.getInt(1));
    }

    @Override
    public Optional<StoredRun> find(String key) {
        // Keys are hex digits, so "g" sorts after all that can follow.
        SqlBuilder sql = new SqlBuilder()
                .add("select key, state, events, document from wrapper_history.runs")
                .add("where key >= ? and key < ?", key, key + "g")
                .add("order by length(key), started_at desc, key desc limit 1");
        return query(sql, PostgresRunStore::run).stream().findFirst();
    }

    @Override
    public List<StoredRun> list(RunFilter filter, @Nullable RunListPosition after, int limit, boolean documents) {
        SqlBuilder sql = new SqlBuilder()
                .add("select key, state, null::bytea,")
                .add("case when octet_length(document) <= ? then document end", documents ? INLINE_BYTES : -1)
                .add("from wrapper_history.runs where true")
                .addIfGiven(
                        "and status = ?",
                        filter.status() == null ? null : filter.status().spelling())
                .addIfGiven("and service = ?", SqlBuilder.label(filter.service()))
                .addIfGiven("and tenant = ?", SqlBuilder.label(filter.tenant()))
                .addIfGiven("and error_code = ?", SqlBuilder.label(filter.errorCode()))
                .addIfGiven("and started_at >= ?", SqlBuilder.millis(filter.from()))
                .addIfGiven("and started_at < ?", SqlBuilder.millis(filter.to()));
        if (after != null) {
            sql.add("and (started_at, key) < (?, ?)", after.startedAt(), after.key());
        }
        return query(sql.add("order by started_at desc, key desc limit ?", limit), PostgresRunStore::run);
    }

    @Override
    public List<ErrorGroup> errorGroups() {
        return query(
                new SqlBuilder().add(ERROR_GROUPS, MAX_ERROR_GROUPS),
                row -> ErrorGroup.of(
                        row.getLong(1), RunState.read(row.getBytes(2)).summary()));
    }

    @Override
    public List<Minute> throughput(Instant since) {
        return query(
                new SqlBuilder().add(THROUGHPUT, requireNonNull(SqlBuilder.millis(since))),
                row -> new Minute(Instant.ofEpochMilli(row.getLong(1)), row.getLong(2), row.getLong(3)));
    }

    @Override
    public void expire(Instant before) {
        SqlBuilder batch = new SqlBuilder().add(EXPIRE, before.toEpochMilli(), DELETE_BATCH);
        int removed;
        do {
            removed = query(batch, row -> 1).size();
        } while (removed == DELETE_BATCH && !Thread.currentThread().isInterrupted());
    }

    @Override
    public void close() {
        database.close();
        onClose.run();
    }

    private <T> List<T> query(SqlBuilder sql, SqlBuilder.RowReader<T> reader) {
        return database.transaction(connection -> sql.query(connection, reader));
    }

    private static int[] write(Connection connection, List<String> keys, Map<String, Change> changes)
            throws SQLException {
        Map<String, StoredRun> stored = lock(connection, keys);
        try (PreparedStatement upsert = connection.prepareStatement(UPSERT)) {
            for (String key : keys) {
                StoredRun run = requireNonNull(changes.get(key)).apply(stored.get(key));
                if (run != null) {
                    bind(upsert, run);
                    upsert.addBatch();
                }
            }
            return upsert.executeBatch();
        }
    }

    /**
     * Advisory locks cover the rows that do not exist yet, and all gateways take them in one order, so none deadlocks.
     * Row locks stop the retention sweep from deleting a run meanwhile.
     */
    private static Map<String, StoredRun> lock(Connection connection, List<String> keys) throws SQLException {
        int[] locks = keys.stream().mapToInt(String::hashCode).sorted().toArray();
        new SqlBuilder()
                .add("select pg_advisory_xact_lock(?, id) from unnest(?) as id", LOCK_SPACE, locks)
                .query(connection, row -> 1);
        return new SqlBuilder()
                        .add("select key, state, events, null::bytea from wrapper_history.runs")
                        .add("where key = any (?) for update", connection.createArrayOf("text", keys.toArray()))
                        .query(connection, PostgresRunStore::run)
                        .stream()
                        .collect(Collectors.toMap(StoredRun::key, run -> run));
    }

    private static void bind(PreparedStatement upsert, StoredRun run) throws SQLException {
        RunSummary summary = run.state().summary();

        upsert.setString(1, run.key());
        upsert.setString(2, summary.status().spelling());
        upsert.setString(3, SqlBuilder.label(summary.serviceText()));
        upsert.setString(4, SqlBuilder.label(RunFilter.tenantText(summary.tenantId())));
        upsert.setString(5, SqlBuilder.label(summary.errorCode()));
        upsert.setLong(6, run.state().startedAt());
        upsert.setObject(7, SqlBuilder.millis(summary.endedAt()), Types.BIGINT);
        upsert.setLong(8, run.state().activeAt());
        upsert.setBytes(9, run.state().bytes());
        upsert.setBytes(10, run.events().isEmpty() ? null : StepEventLog.bytes(run.events()));
        upsert.setBytes(11, run.document());
    }

    private static StoredRun run(ResultSet row) throws SQLException {
        byte[] events = row.getBytes(3);
        return new StoredRun(
                row.getString(1),
                RunState.read(row.getBytes(2)),
                events == null ? List.of() : StepEventLog.read(events),
                row.getBytes(4));
    }
}
