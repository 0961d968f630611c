package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.spi.StorageException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * Runs the store's statements, and turns each failure into a {@link StorageException}. A statement may be sent twice.
 * An {@code action} completes the words "could not".
 */
final class PostgresStoreClient implements AutoCloseable {

    /** Reads the row that the result is at. */
    interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    /** What an update did: the rows that it changed when it was last sent, and whether it had been sent before. */
    record Update(int rows, boolean repeated) {}

    private final String setting;
    private final PostgresStorePool pool;

    PostgresStoreClient(PostgresAddress address) {
        setting = address.setting();
        pool = new PostgresStorePool(address);
    }

    Update update(String action, String sql, Object... parameters) {
        int[] sent = {0};
        return run(action, connection -> {
            try (PreparedStatement statement = connection.prepareStatement(sql)) {
                bind(statement, parameters);
                sent[0]++;
                return new Update(statement.executeUpdate(), sent[0] > 1);
            }
        });
    }

    <T> List<T> query(String action, String sql, RowReader<T> reader, Object... parameters) {
        return run(action, connection -> {
            try (PreparedStatement statement = connection.prepareStatement(sql)) {
                bind(statement, parameters);
                try (ResultSet rows = statement.executeQuery()) {
                    List<T> found = new ArrayList<>();
                    while (rows.next()) {
                        found.add(reader.read(rows));
                    }
                    return found;
                }
            }
        });
    }

    StorageException failure(String action, String reason) {
        return new StorageException(message(action, reason), null);
    }

    private static void bind(PreparedStatement statement, Object[] parameters) throws SQLException {
        for (int i = 0; i < parameters.length; i++) {
            statement.setObject(i + 1, parameters[i]);
        }
    }

    private <T> T run(String action, PostgresStorePool.Work<T> work) {
        try {
            return pool.run(work);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StorageException(message(action, "The call was interrupted."), e);
        } catch (SQLException e) {
            String state = String.valueOf(e.getSQLState());
            String failed = message(
                    action, String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
            // The login is refused or lacks a password, or there is no such database.
            if (state.matches("28...|08004|3D000")) {
                throw new PostgresRefusalException(
                        failed + " (Correct the database, the user or the password in " + setting + ".)", e);
            }
            String advice = state.equals("42501")
                    ? " (The user must own the schema wrapper_store, or have the right to create it.)"
                    : "";
            throw new StorageException(failed + advice, e);
        }
    }

    private static String message(String action, String reason) {
        return "The PostgreSQL store could not " + action.replaceAll("\\p{Cntrl}", "?") + ": " + reason;
    }

    @Override
    public void close() {
        pool.close();
    }
}
