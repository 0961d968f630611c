package io.servicewrapper.testservers;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A private PostgreSQL on a free loopback port. Its process and files go when it is closed or the JVM ends. */
public final class PostgresServer implements AutoCloseable {
    /** The superuser. The server takes any password. */
    public static final String USER = "postgres";

    private static @Nullable PostgresServer shared;

    private final int port = FreePorts.next();
    private final AtomicInteger databases = new AtomicInteger();
    private final Path dir;
    private @Nullable EmbeddedPostgres running;

    private PostgresServer() throws IOException {
        dir = Files.createTempDirectory("postgres-server");
    }

    /** The running server that all tests of this JVM share. Do not stop or close it. */
    public static synchronized PostgresServer shared() {
        if (shared == null) {
            shared = launch();
        }
        return shared;
    }

    /** Starts a server of the caller's own. */
    public static PostgresServer launch() {
        try {
            var server = new PostgresServer();
            Runtime.getRuntime().addShutdownHook(new Thread(server::close));
            server.start();
            return server;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public int port() {
        return port;
    }

    /** Creates an empty database, and gives its JDBC URL. */
    public String newDatabase() throws SQLException {
        String name = "test" + databases.incrementAndGet();
        try (Connection connection = DriverManager.getConnection(url("postgres"), USER, "");
                Statement statement = connection.createStatement()) {
            statement.execute("create database " + name);
        }
        return url(name);
    }

    private String url(String database) {
        return "jdbc:postgresql://127.0.0.1:" + port + "/" + database;
    }

    /** Starts a stopped server on its old port and data, and returns once it takes connections. */
    public synchronized void start() throws IOException {
        if (running == null) {
            running = EmbeddedPostgres.builder()
                    .setPort(port)
                    .setDataDirectory(dir)
                    .setCleanDataDirectory(false)
                    .setRegisterShutdownHook(false)
                    .setServerConfig("listen_addresses", "127.0.0.1")
                    // A socket's lock file would name the killed server, which counts as running until it is reaped.
                    .setServerConfig("unix_socket_directories", "''")
                    // The library turns this off, and a killed server would then forget what it has committed.
                    .setServerConfig("synchronous_commit", "on")
                    .setPGStartupWait(Duration.ofMinutes(2))
                    .start();
        }
    }

    /** Ends the server and all its processes at once, as {@code kill -9} does. */
    public synchronized void kill() throws IOException {
        long pid =
                Long.parseLong(Files.readAllLines(dir.resolve("postmaster.pid")).get(0));
        ProcessHandle server = ProcessHandle.of(pid).orElseThrow();
        List<ProcessHandle> all =
                Stream.concat(Stream.of(server), server.descendants()).toList();
        all.forEach(ProcessHandle::destroyForcibly);
        // The next start would take a process that is not yet reaped for a running server.
        Files.delete(dir.resolve("postmaster.pid"));
        stop();
    }

    /** Shuts the server down, and breaks its connections. */
    public synchronized void stop() throws IOException {
        if (running != null) {
            running.close();
            running = null;
        }
    }

    @Override
    public synchronized void close() {
        try {
            stop();
            FolderCleaner.delete(dir);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
