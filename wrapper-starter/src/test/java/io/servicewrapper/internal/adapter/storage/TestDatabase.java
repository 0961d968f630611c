package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.testservers.PostgresServer;
import io.servicewrapper.testservers.TcpProxy;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/** A database on the shared server, which a test can look into. Its address has no parameters. */
public record TestDatabase(String address) {

    private static TestDatabase shared;

    public static TestDatabase create() {
        try {
            return new TestDatabase(PostgresServer.shared().newDatabase());
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** For tests that keep to a bucket of their own. */
    static synchronized TestDatabase shared() {
        if (shared == null) {
            shared = create();
        }
        return shared;
    }

    public String url() {
        return address + "?user=" + PostgresServer.USER;
    }

    public String urlAt(TcpProxy proxy) {
        return url().replace(":" + PostgresServer.shared().port() + "/", ":" + proxy.port() + "/");
    }

    String name() {
        return address.substring(address.lastIndexOf('/') + 1);
    }

    PostgresStore open() {
        return new PostgresStore("the.setting", url());
    }

    Connection connect() throws SQLException {
        return DriverManager.getConnection(url());
    }

    public void execute(String sql) throws SQLException {
        try (Connection connection = connect();
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    /** Counts the rows, which are given as what follows {@code from} in a query. */
    public long count(String rows) throws SQLException {
        try (Connection connection = connect();
                Statement statement = connection.createStatement();
                ResultSet result = statement.executeQuery("select count(*) from " + rows)) {
            return result.next() ? result.getLong(1) : 0;
        }
    }
}
