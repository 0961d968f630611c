package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.adapter.JdbcTransaction;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.DaemonThreads;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;

/** Runs transactions with a time limit. It migrates the tables as soon as the database can be reached. */
final class PostgresDatabase implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(PostgresDatabase.class);
    private static final String SCHEMA = "wrapper_history";
    private static final String MIGRATIONS = "classpath:io/servicewrapper/internal/postgres/migrations";
    private static final String UNDEFINED_TABLE = "42P01";
    private static final int TIMEOUT_SECONDS = 10;

    /** The last setting frees the locks of a gateway that froze in a transaction. */
    private static final String BEGIN = """
            set transaction isolation level read committed;
            set local plan_cache_mode = force_custom_plan;
            set local statement_timeout = '%1$ds';
            set local idle_in_transaction_session_timeout = '%1$ds'""".formatted(TIMEOUT_SECONDS);

    private final DataSource source;
    private final ScheduledThreadPoolExecutor threads =
            new ScheduledThreadPoolExecutor(2, DaemonThreads.named("wrapper-history"));
    private final AtomicBoolean down = new AtomicBoolean();
    private CompletableFuture<?> migration;

    PostgresDatabase(DataSource source) {
        this.source = source;
        threads.setRemoveOnCancelPolicy(true);
        migration = CompletableFuture.runAsync(this::migrate, threads);
    }

    <T> T transaction(JdbcTransaction<T> work) {
        awaitTables();
        try (Connection connection = source.getConnection()) {
            // A server that is cut off neither answers nor enforces its own timeout.
            Future<?> watchdog = threads.schedule(() -> abort(connection), TIMEOUT_SECONDS + 2, TimeUnit.SECONDS);
            try {
                T result = commit(connection, work);
                if (down.compareAndSet(true, false)) {
                    log.info("The history's database works again");
                }
                return result;
            } finally {
                watchdog.cancel(false);
            }
        } catch (SQLException e) {
            if (UNDEFINED_TABLE.equals(e.getSQLState())) {
                forgetTables(e);
            }
            throw unavailable(e);
        }
    }

    private static <T> T commit(Connection connection, JdbcTransaction<T> work) throws SQLException {
        return JdbcTransaction.commit(connection, open -> {
            try (Statement statement = open.createStatement()) {
                statement.execute(BEGIN);
                return work.run(open);
            }
        });
    }

    private static void abort(Connection connection) {
        try {
            connection.abort(Runnable::run);
        } catch (SQLException e) {
            log.debug("A connection that hangs could not be closed", e);
        }
    }

    private void migrate() {
        try {
            Flyway.configure(PostgresDatabase.class.getClassLoader())
                    .dataSource(source)
                    .schemas(SCHEMA)
                    .locations(MIGRATIONS)
                    .failOnMissingLocations(true)
                    .load()
                    .migrate();
        } catch (RuntimeException e) {
            throw unavailable(e);
        }
    }

    private synchronized Future<?> migration() {
        if (migration.isCompletedExceptionally()) {
            migration = CompletableFuture.runAsync(this::migrate, threads);
        }
        return migration;
    }

    private synchronized void forgetTables(SQLException cause) {
        if (migration.isDone()) {
            migration = CompletableFuture.failedFuture(cause);
        }
    }

    private void awaitTables() {
        if (threads.isShutdown()) {
            throw ErrorCode.STORAGE_UNAVAILABLE.exception("The gateway is shutting down");
        }
        try {
            migration().get(TIMEOUT_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw unavailable(e);
        } catch (ExecutionException | TimeoutException e) {
            throw unavailable(e);
        }
    }

    /** Logs the cause once for each outage. Callers do not get it, since it names hosts and users. */
    private FailureException unavailable(Exception e) {
        if (down.compareAndSet(false, true)) {
            // A failed batch's own message shows its values.
            Throwable cause = e instanceof BatchUpdateException batch && batch.getNextException() != null
                    ? batch.getNextException()
                    : NestedExceptionUtils.getMostSpecificCause(e);
            log.warn(
                    "The history's database cannot be used, so final records wait in their queues: {}",
                    cause.toString().lines().findFirst().orElse(""));
        }
        return ErrorCode.STORAGE_UNAVAILABLE.exception(
                "The history's database cannot be used now. The gateway's log has the cause. Try again later");
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
