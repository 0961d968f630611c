package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.internal.adapter.PostgresDriver;
import io.servicewrapper.internal.support.DaemonThreads;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The store's own connections, each lent for one statement that commits by itself. It is no {@code DataSource}, so no
 * transaction of the application can take it in. HikariCP would be one more dependency for users to add, sets the login
 * timeout of the whole JVM, and cannot end a send that hangs.
 */
final class PostgresStorePool implements AutoCloseable {

    static final int SIZE = 8;

    private static final Logger log = LoggerFactory.getLogger(PostgresStorePool.class);
    private static final Duration WAIT = Duration.ofSeconds(10);
    private static final Duration LONGEST_IDLE = Duration.ofMinutes(1);

    /** What is done with a borrowed connection. */
    interface Work<T> {
        T run(Connection connection) throws SQLException;
    }

    private record Idle(Connection connection, long since) {}

    private final PostgresAddress address;
    private final Semaphore turns = new Semaphore(SIZE, true);
    private final Deque<Idle> idle = new ConcurrentLinkedDeque<>();
    private final Map<Connection, Long> deadlines = new ConcurrentHashMap<>();
    private final ScheduledExecutorService watchdog =
            Executors.newSingleThreadScheduledExecutor(DaemonThreads.named("wrapper-store-pool"));

    PostgresStorePool(PostgresAddress address) {
        this.address = address;
        var unused = watchdog.scheduleWithFixedDelay(DaemonThreads.surviving(this::endOverdue), 1, 1, TimeUnit.SECONDS);
    }

    /** If the connection turns out to be broken, the work runs once more on a new one. So it must be safe to repeat. */
    <T> T run(Work<T> work) throws SQLException, InterruptedException {
        if (!turns.tryAcquire(WAIT.toMillis(), TimeUnit.MILLISECONDS)) {
            throw new SQLTimeoutException("All " + SIZE + " connections stayed busy for " + WAIT.toSeconds() + " s.");
        }
        try {
            Idle latest = idle.pollFirst();
            Connection connection = latest == null ? connect() : latest.connection();
            try {
                return runOn(connection, work);
            } catch (SQLException e) {
                if (!isCuredByNewConnection(e)) {
                    throw e;
                }
                closeIdle();
                return runOn(connect(), work);
            }
        } finally {
            turns.release();
        }
    }

    private <T> T runOn(Connection connection, Work<T> work) throws SQLException {
        int limit = connection.getNetworkTimeout();
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(limit);
        if (limit > 0) {
            deadlines.put(connection, deadline);
        }
        boolean sound = false;
        try {
            T result = work.run(connection);
            sound = true;
            return result;
        } catch (SQLException e) {
            if (limit > 0 && System.nanoTime() - deadline >= 0) {
                // The others are likely to hang as well, and each would cost a caller the whole time.
                closeIdle();
                throw new SQLTimeoutException("It did not answer within " + limit + " ms.", e);
            }
            throw e;
        } finally {
            boolean aborted = limit > 0 && deadlines.remove(connection) == null;
            if (sound && !aborted) {
                idle.addFirst(new Idle(connection, System.nanoTime()));
            } else {
                discard(connection);
            }
            if (watchdog.isShutdown()) {
                closeIdle();
            }
        }
    }

    /** The connection broke, the server ended it or has become a standby, or the tables were dropped. */
    private static boolean isCuredByNewConnection(SQLException e) {
        return String.valueOf(e.getSQLState()).matches("08...|57P..|25006|42P01");
    }

    private Connection connect() throws SQLException {
        Connection connection = address.connect();
        try {
            PostgresDriver.stopPreparingIfPooled(connection);
            PostgresStoreSchema.prepare(connection, address.setting());
            return connection;
        } catch (SQLException | RuntimeException e) {
            discard(connection);
            throw e;
        }
    }

    /** The socket's timeout covers only reading, so a send to a server that takes no more bytes is ended here. */
    private void endOverdue() {
        long now = System.nanoTime();
        deadlines.forEach((connection, deadline) -> {
            if (now - deadline >= 0 && deadlines.remove(connection, deadline)) {
                try {
                    connection.abort(task ->
                            DaemonThreads.thread("wrapper-store-abort", task).start());
                } catch (SQLException e) {
                    log.debug("A connection that hangs could not be closed", e);
                }
            }
        });
        for (Idle each : List.copyOf(idle)) {
            if (now - each.since() > LONGEST_IDLE.toNanos() && idle.remove(each)) {
                discard(each.connection());
            }
        }
    }

    private void closeIdle() {
        for (Idle each = idle.poll(); each != null; each = idle.poll()) {
            discard(each.connection());
        }
    }

    private static void discard(Connection connection) {
        try {
            connection.close();
        } catch (SQLException e) {
            log.debug("A connection could not be closed", e);
        }
    }

    @Override
    public void close() {
        watchdog.shutdownNow();
        closeIdle();
    }
}
