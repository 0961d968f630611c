package io.servicewrapper.internal.gateway.history;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * A pool that, after an outage, tries one plain connection before it asks for a pooled one. Left to itself, Hikari backs
 * off for up to five seconds, which records would wait out with the database already back.
 */
final class ProbingConnectionPool extends HikariDataSource {

    private final Semaphore probing = new Semaphore(1);
    private volatile boolean down;

    @Override
    public Connection getConnection() throws SQLException {
        if (down) {
            probe();
        }
        try {
            return super.getConnection();
        } catch (SQLTransientConnectionException e) {
            // Without a cause, the exception only means that all connections are in use.
            down = e.getCause() != null;
            throw e;
        }
    }

    /** One at a time, so that a database that starts is not met by every request thread at once. */
    private void probe() throws SQLException {
        try {
            if (!probing.tryAcquire(getConnectionTimeout(), TimeUnit.MILLISECONDS)) {
                throw new SQLTransientConnectionException("The database does not answer");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new SQLTransientConnectionException("Interrupted while waiting for the database", e);
        }
        try {
            if (down) {
                DriverManager.getConnection(getJdbcUrl(), login()).close();
                down = false;
            }
        } finally {
            probing.release();
        }
    }

    private Properties login() {
        Properties login = new Properties();
        login.putAll(getDataSourceProperties());
        login.setProperty("loginTimeout", Long.toString(TimeUnit.MILLISECONDS.toSeconds(getConnectionTimeout())));
        Optional.ofNullable(getUsername()).ifPresent(user -> login.setProperty("user", user));
        Optional.ofNullable(getPassword()).ifPresent(password -> login.setProperty("password", password));
        return login;
    }
}
