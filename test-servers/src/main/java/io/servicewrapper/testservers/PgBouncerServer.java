package io.servicewrapper.testservers;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/**
 * A private PgBouncer in transaction mode, on a free loopback port. Its clients take turns on its connections to the
 * server, and it keeps no prepared statement for them.
 */
public final class PgBouncerServer implements AutoCloseable {

    private static final Duration START_LIMIT = Duration.ofSeconds(20);

    private final int port = FreePorts.next();
    private final int serverPort;
    private final Path dir;
    private final Process process;

    private PgBouncerServer(Path program, PostgresServer server) throws IOException {
        serverPort = server.port();
        dir = Files.createTempDirectory("pgbouncer");
        Files.setPosixFilePermissions(dir, PosixFilePermissions.fromString("rwxr-xr-x"));
        Path settings =
                Files.writeString(dir.resolve("pgbouncer.ini"), """
                [databases]
                * = host=127.0.0.1 port=%d user=%s
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = any
                pool_mode = transaction
                server_round_robin = 1
                ignore_startup_parameters = extra_float_digits
                """.formatted(serverPort, PostgresServer.USER, port));
        List<String> command = new ArrayList<>(List.of(program.toString(), settings.toString()));
        if ("root".equals(System.getProperty("user.name"))) {
            // PgBouncer refuses to run as root.
            command.add(1, "--user=postgres");
        }
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(dir.resolve("log").toFile())
                .start();
    }

    /** Starts one before that server. Where none is installed, the test is skipped, or fails with {@code CI=true}. */
    public static PgBouncerServer before(PostgresServer server) throws IOException {
        Path program = InstalledPrograms.require(
                "pgbouncer", "PgBouncer is not installed. Run \"apt-get install pgbouncer\".", "/usr/sbin");
        PgBouncerServer pooler = new PgBouncerServer(program, server);
        Runtime.getRuntime().addShutdownHook(new Thread(pooler.process::destroyForcibly));
        pooler.awaitListening();
        return pooler;
    }

    private void awaitListening() throws IOException {
        Instant end = Instant.now().plus(START_LIMIT);
        while (true) {
            try {
                new Socket(InetAddress.getLoopbackAddress(), port).close();
                return;
            } catch (IOException e) {
                if (!process.isAlive() || Instant.now().isAfter(end)) {
                    String log = Files.readString(dir.resolve("log"));
                    close();
                    throw new IOException("PgBouncer did not start:\n" + log, e);
                }
                LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
            }
        }
    }

    /** Turns a JDBC URL of the server into one that leads through this pooler. */
    public String url(String direct) {
        return direct.replace(":" + serverPort + "/", ":" + port + "/");
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
        FolderCleaner.delete(dir);
    }
}
