package io.servicewrapper.testservers;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;

/** A private redis-server on a free loopback port, which saves nothing. */
public final class RedisServer implements AutoCloseable {

    private static final Duration START_LIMIT = Duration.ofSeconds(20);

    private final int port = FreePorts.next();
    private final Path dir = Files.createTempDirectory("redis-server");
    private final Process process;

    private RedisServer(Path program) throws IOException {
        process = new ProcessBuilder(
                        program.toString(), "--bind", "127.0.0.1", "--port", Integer.toString(port), "--save", "")
                .directory(dir.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
    }

    /** Starts one. Where none is installed, the test is skipped, or fails with {@code CI=true}. */
    public static RedisServer start() throws IOException, InterruptedException {
        Path program = InstalledPrograms.require(
                "redis-server", "Redis is not installed. Run \"apt-get install redis-server\".");
        RedisServer server = new RedisServer(program);
        Runtime.getRuntime().addShutdownHook(new Thread(server::close));
        server.awaitListening();
        return server;
    }

    private void awaitListening() throws IOException, InterruptedException {
        Instant end = Instant.now().plus(START_LIMIT);
        while (true) {
            try {
                new Socket(InetAddress.getLoopbackAddress(), port).close();
                return;
            } catch (IOException e) {
                if (!process.isAlive() || Instant.now().isAfter(end)) {
                    close();
                    throw new IOException("redis-server did not start on port " + port, e);
                }
                Thread.sleep(10);
            }
        }
    }

    public int port() {
        return port;
    }

    public String url() {
        return "redis://127.0.0.1:" + port;
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
        FolderCleaner.delete(dir);
    }
}
