package io.servicewrapper.internal.adapter;

import java.sql.Connection;
import java.sql.SQLException;

/** Work that is done in one database transaction. */
@FunctionalInterface
public interface JdbcTransaction<T> {

    T run(Connection connection) throws SQLException;

    /** Runs the work and commits it, or rolls it back if either fails. */
    static <T> T commit(Connection connection, JdbcTransaction<T> work) throws SQLException {
        connection.setAutoCommit(false);
        try {
            T result = work.run(connection);
            connection.commit();
            return result;
        } catch (SQLException | RuntimeException e) {
            try {
                connection.rollback();
            } catch (SQLException broken) {
                e.addSuppressed(broken);
            }
            throw e;
        }
    }
}
