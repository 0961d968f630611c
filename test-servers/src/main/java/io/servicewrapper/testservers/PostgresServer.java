package io.servicewrapper.testservers;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A private PostgreSQL on a free loopback port, from Debian's package or the {@code PATH}. It syncs its commits to disk.
 * Its process and files go when it is closed or the JVM ends.
 */
public final class PostgresServer implements AutoCloseable {
    /** The superuser. The server takes any password. */
    public static final String USER = "postgres";

    /** The one user whose password the server checks. A test that needs it creates it. */
    public static final String PASSWORD_USER = "with_password";

    private static final Duration PATIENCE = Duration.ofMinutes(2);

    /** PostgreSQL refuses to run as root, so root runs it as the system user that the package has made. */
    private static final boolean ROOT = "root".equals(System.getProperty("user.name"));

    private static @Nullable PostgresServer shared;

    private final int port = FreePorts.next();
    private final AtomicInteger databases = new AtomicInteger();
    private final Path programs;
    private final Path dir;
    private final Path log;
    private @Nullable Process running;

    private PostgresServer(Path programs) throws IOException {
        this.programs = programs;
        dir = Files.createTempDirectory("postgres-server");
        log = dir.resolve("server.log");
        if (ROOT) {
            Files.setOwner(
                    dir, dir.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("postgres"));
        }
    }

    /** The running server that all tests of this JVM share. Do not stop or close it. */
    public static synchronized PostgresServer shared() {
        if (shared == null) {
            shared = launch();
        }
        return shared;
    }

    /** Starts a server of the caller's own. Where none is installed, the test is skipped, or fails with {@code CI=true}. */
    public static PostgresServer launch() {
        try {
            var server = new PostgresServer(findPrograms());
            Runtime.getRuntime().addShutdownHook(new Thread(server::close));
            server.complete("initdb", "--auth=trust", "--username=" + USER, "--encoding=UTF8", "--no-locale", "-N");
            Path rules = server.dir.resolve("data/pg_hba.conf");
            Files.writeString(rules, "host all " + PASSWORD_USER + " all scram-sha-256\n" + Files.readString(rules));
            server.start();
            return server;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path findPrograms() {
        File[] versions = new File("/usr/lib/postgresql").listFiles();
        Stream<Path> debian = Stream.ofNullable(versions)
                .flatMap(Stream::of)
                .sorted(Comparator.reverseOrder())
                .map(version -> version.toPath().resolve("bin"));
        Stream<Path> onPath =
                Stream.of(System.getenv("PATH").split(File.pathSeparator, -1)).map(Path::of);
        Optional<Path> found = Stream.concat(debian, onPath)
                .filter(folder -> Files.isExecutable(folder.resolve("postgres")))
                .findFirst();
        if (found.isEmpty()) {
            String hint = "PostgreSQL is not installed. Run \"apt-get install postgresql\".";
            InstalledPrograms.missing(hint);
        }
        return found.orElseThrow();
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
        Instant deadline = Instant.now().plus(PATIENCE);
        Process server = running == null ? spawnServer() : running;
        while (true) {
            try {
                DriverManager.getConnection(url("postgres"), USER, "").close();
                return;
            } catch (SQLException e) {
                boolean ended = !server.isAlive();
                // The processes of a killed server take a moment to let go of its memory.
                boolean tooSoon = ended && Files.readString(log).contains("pre-existing shared memory block");
                if ((ended && !tooSoon) || Instant.now().isAfter(deadline)) {
                    throw new IOException("PostgreSQL did not start:\n" + Files.readString(log), e);
                }
                LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
                if (tooSoon) {
                    server = spawnServer();
                }
            }
        }
    }

    private Process spawnServer() throws IOException {
        Process server = spawn(
                "postgres",
                "--port=" + port,
                "--listen_addresses=127.0.0.1",
                "--unix_socket_directories=",
                "--max_connections=300",
                "--timezone=UTC");
        running = server;
        return server;
    }

    /** Ends the server and all its processes at once, as {@code kill -9} does. */
    public synchronized void kill() throws IOException {
        Process server = running;
        if (server != null) {
            List<ProcessHandle> children = server.descendants().toList();
            server.destroyForcibly();
            children.forEach(ProcessHandle::destroyForcibly);
            server.onExit().join();
            running = null;
        }
    }

    /** Shuts the server down, and breaks its connections. */
    public synchronized void stop() throws IOException {
        shutDown("fast");
    }

    @Override
    public synchronized void close() {
        try {
            shutDown("immediate");
            FolderCleaner.delete(dir);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void shutDown(String mode) throws IOException {
        Process server = running;
        if (server != null && server.isAlive()) {
            complete("pg_ctl", "stop", "--no-wait", "--mode=" + mode);
            server.onExit().join();
        }
        running = null;
    }

    private void complete(String program, String... arguments) throws IOException {
        if (spawn(program, arguments).onExit().join().exitValue() != 0) {
            throw new IOException(program + " failed:\n" + Files.readString(log));
        }
    }

    private Process spawn(String program, String... arguments) throws IOException {
        List<String> command = new ArrayList<>();
        if (ROOT) {
            // Unlike su, this becomes the program, so that the process which is killed is the server itself.
            command.addAll(List.of("setpriv", "--reuid=postgres", "--regid=postgres", "--init-groups"));
        }
        command.add(programs.resolve(program).toString());
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(dir.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().put("PGDATA", dir.resolve("data").toString());
        return builder.start();
    }
}
