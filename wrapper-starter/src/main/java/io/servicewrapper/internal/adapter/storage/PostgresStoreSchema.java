package io.servicewrapper.internal.adapter.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.adapter.JdbcTransaction;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.springframework.core.io.ClassPathResource;

/**
 * Makes a new connection ready for the store. The tables have a schema of their own, since an application's Flyway
 * refuses to start on a schema that holds tables which it did not make.
 */
final class PostgresStoreSchema {

    private static final int VERSION = 1;
    private static final long CREATION_LOCK = 0x7772_6170_7374_6f72L;

    /**
     * Overrides what the database may set for the application: a stricter isolation makes the loser of a race fail, and
     * an asynchronous commit can be lost. A plan that is cached while a table is small must still use its index.
     */
    private static final String SESSION = """
            set default_transaction_isolation = 'read committed';
            select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off';
            set statement_timeout = %1$d;
            set idle_in_transaction_session_timeout = %1$d;
            set enable_seqscan = off;
            set enable_bitmapscan = off;
            set jit = off""";

    private static final String HAS_SCHEMA = "select count(*) from pg_namespace where nspname = 'wrapper_store'";
    private static final String HAS_TABLES =
            "select count(*) from pg_tables where schemaname = 'wrapper_store' and tablename = 'format'";

    private PostgresStoreSchema() {}

    /** Creates the tables if they are missing. Any number of instances may do so at once. */
    static void prepare(Connection connection, String setting) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(SESSION.formatted(connection.getNetworkTimeout()));
            if (number(statement, HAS_TABLES) == 0) {
                JdbcTransaction.commit(connection, open -> createTables(statement));
                connection.setAutoCommit(true);
            }
            int version = number(statement, "select max(version) from wrapper_store.format");
            if (version != VERSION) {
                throw new PostgresRefusalException(
                        "The tables in the schema wrapper_store have version " + version + ", and this release knows"
                                + " only version " + VERSION + ". Upgrade this service, or correct " + setting + ".",
                        null);
            }
        }
    }

    private static boolean createTables(Statement statement) throws SQLException {
        statement.execute("select pg_advisory_xact_lock(" + CREATION_LOCK + ")");
        if (number(statement, HAS_TABLES) > 0) {
            return false;
        }
        // "If not exists" would need the right to create schemas even where an administrator has made this one.
        if (number(statement, HAS_SCHEMA) == 0) {
            statement.execute("create schema wrapper_store");
        }
        try {
            statement.execute(
                    new ClassPathResource("store-v1.sql", PostgresStoreSchema.class).getContentAsString(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return true;
    }

    private static int number(Statement statement, String query) throws SQLException {
        try (ResultSet row = statement.executeQuery(query)) {
            return row.next() ? row.getInt(1) : 0;
        }
    }
}
