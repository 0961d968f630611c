package io.servicewrapper.internal.adapter;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.postgresql.PGConnection;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;
import org.springframework.util.ClassUtils;

/**
 * What only PostgreSQL's driver can do or tell. Its classes are optional, and are not touched where they are missing.
 *
 * <p>The driver prepares a statement on the server at its fifth use. From then on values come in binary and have another
 * text, a change of a table can fail the next use, and behind a pooler the statement's name may be another client's.
 */
public final class PostgresDriver {
    private static final boolean PRESENT =
            ClassUtils.isPresent("org.postgresql.PGConnection", PostgresDriver.class.getClassLoader());

    private PostgresDriver() {}

    /** Does the work with no statement prepared on the server, and leaves the connection's setting as it was. */
    public static <T> T withoutPreparing(Connection connection, JdbcTransaction<T> work) throws SQLException {
        if (!PRESENT || !connection.isWrapperFor(PGConnection.class)) {
            return work.run(connection);
        }
        PGConnection postgres = connection.unwrap(PGConnection.class);
        int threshold = postgres.getPrepareThreshold();
        postgres.setPrepareThreshold(0);
        try {
            return work.run(connection);
        } finally {
            postgres.setPrepareThreshold(threshold);
        }
    }

    /** Ends preparing for good if the connection leads to a pooler, which greets a client with a made-up process id. */
    public static void stopPreparingIfPooled(Connection connection) throws SQLException {
        PGConnection postgres = connection.unwrap(PGConnection.class);
        try (Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery("select pg_backend_pid()")) {
            if (row.next() && row.getInt(1) != postgres.getBackendPID()) {
                postgres.setPrepareThreshold(0);
            }
        }
    }

    /** Its state is that of any unsupported feature, and its text may be translated, so only its origin tells. */
    public static boolean isStalePlan(SQLException error) {
        ServerErrorMessage reported =
                PRESENT && error instanceof PSQLException postgres ? postgres.getServerErrorMessage() : null;
        return reported != null && "RevalidateCachedQuery".equals(reported.getRoutine());
    }
}
