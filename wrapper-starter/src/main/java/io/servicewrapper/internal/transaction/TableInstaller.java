package io.servicewrapper.internal.transaction;

import io.servicewrapper.internal.adapter.JdbcTransaction;
import io.servicewrapper.internal.support.SetupException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.CannotGetJdbcConnectionException;
import org.springframework.jdbc.datasource.init.ScriptException;
import org.springframework.jdbc.datasource.init.ScriptUtils;

/** Looks for the wrapper's tables, and runs the shipped script only if they are missing. */
final class TableInstaller {

    static final String SCRIPT = "META-INF/service-wrapper/transactions-v1.sql";

    /** Instances that start together may each break the other's script once for every table and index. */
    private static final int ATTEMPTS = 5;

    private static final List<String> PROBES = List.of(
            "SELECT id, service, queue, properties, body, created_at, due_at, refused_at FROM wrapper_outbox_v1 WHERE 1 = 0",
            "SELECT idempotency_key, service, operation, output, created_at FROM wrapper_step_results_v1 WHERE 1 = 0");

    private TableInstaller() {}

    /** Uses a connection of its own, since this thread may be in a transaction that is later rolled back. */
    static void ensure(DataSource source, boolean create) {
        try (Connection connection = source.getConnection()) {
            boolean autoCommit = connection.getAutoCommit();
            try {
                ensure(connection, create);
            } finally {
                connection.setAutoCommit(autoCommit);
            }
        } catch (SQLException e) {
            throw new CannotGetJdbcConnectionException(
                    "The application's database cannot be reached, and the outbox or a transactional handler needs it",
                    e);
        }
    }

    private static void ensure(Connection connection, boolean create) {
        String missing = faultOf(connection, TableInstaller::probe);
        String refusal = null;
        for (int i = 0; missing != null && create && i < ATTEMPTS; i++) {
            refusal = faultOf(connection, TableInstaller::runScript);
            missing = faultOf(connection, TableInstaller::probe);
        }
        if (missing != null) {
            throw new SetupException("The tables wrapper_outbox_v1 and wrapper_step_results_v1 cannot be read ("
                    + missing + ")"
                    + (create ? "" : ", and wrapper.transactions.create-tables is false")
                    + (refusal == null ? "" : ", nor created (" + refusal + ")")
                    + ". Add " + SCRIPT + " from the starter's jar to your migrations, and grant the application's"
                    + " user SELECT, INSERT, UPDATE and DELETE on both.");
        }
    }

    private static boolean probe(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            for (String probe : PROBES) {
                statement.execute(probe);
            }
        }
        return true;
    }

    private static boolean runScript(Connection connection) {
        ScriptUtils.executeSqlScript(connection, new ClassPathResource(SCRIPT, TableInstaller.class.getClassLoader()));
        return true;
    }

    private static @Nullable String faultOf(Connection connection, JdbcTransaction<Boolean> work) {
        try {
            JdbcTransaction.commit(connection, work);
            return null;
        } catch (SQLException | ScriptException e) {
            return String.valueOf(NestedExceptionUtils.getMostSpecificCause(e).getMessage())
                    .lines()
                    .findFirst()
                    .orElse("");
        }
    }
}
