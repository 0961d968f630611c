package io.servicewrapper.testservers;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A private S3 server on a free loopback port: the MinIO program that {@code MINIO_SERVER} names, or else S3Proxy. Its
 * process and files go when it is closed or the JVM ends.
 */
public final class S3Server implements AutoCloseable {

    private static final String HOST = "127.0.0.1";
    private static final String JAR = "s3proxy.jar";
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private static final @Nullable String MINIO = System.getenv("MINIO_SERVER");

    private static @Nullable S3Server shared;

    private final int port = FreePorts.next();
    private final String accessKey;
    private final String secretKey;
    private final Path dir;
    private volatile @Nullable Process process;

    private S3Server(String accessKey, String secretKey) throws IOException {
        this.accessKey = accessKey;
        this.secretKey = secretKey;
        dir = Files.createTempDirectory("s3-server");
        Files.createDirectory(dir.resolve("data"));
    }

    /** The running server that all tests of this JVM share. Do not stop or close it. */
    public static synchronized S3Server shared() {
        if (shared == null) {
            shared = launch();
        }
        return shared;
    }

    /** Starts a server of the caller's own. */
    public static S3Server launch() {
        return launch("test-access", "test-secret");
    }

    public static S3Server launch(String accessKey, String secretKey) {
        try {
            var server = new S3Server(accessKey, secretKey);
            Runtime.getRuntime().addShutdownHook(new Thread(server::close));
            server.start();
            return server;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String productName() {
        return MINIO == null ? "S3Proxy" : "MinIO";
    }

    public int port() {
        return port;
    }

    public String url() {
        return "http://" + HOST + ":" + port;
    }

    public String accessKey() {
        return accessKey;
    }

    public String secretKey() {
        return secretKey;
    }

    /** The variables that point a service at this server. */
    public Map<String, String> environment() {
        return Map.of("STORAGE_URL", url(), "MINIO_ACCESS_KEY", accessKey, "MINIO_SECRET_KEY", secretKey);
    }

    /** Starts a stopped server on its old port and data, and returns once it takes connections. */
    public void start() throws IOException {
        Path log = dir.resolve("server.log");
        Process started = (MINIO == null ? s3Proxy() : minio(MINIO))
                .directory(dir.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        process = started;
        Instant deadline = Instant.now().plus(PATIENCE);
        while (true) {
            try {
                probe();
                return;
            } catch (IOException e) {
                if (!started.isAlive() || Instant.now().isAfter(deadline)) {
                    throw new IOException("The S3 server did not start:\n" + Files.readString(log), e);
                }
                LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
            }
        }
    }

    /** Ends the server as {@code kill -9} does. */
    public void stop() {
        Process running = process;
        if (running != null) {
            running.destroyForcibly().onExit().join();
        }
    }

    @Override
    public synchronized void close() {
        stop();
        FolderCleaner.delete(dir);
    }

    /** MinIO listens before it is ready, and until then answers 503. Once ready, either server refuses a stranger. */
    private void probe() throws IOException {
        var request = (HttpURLConnection) URI.create(url()).toURL().openConnection(Proxy.NO_PROXY);
        try {
            request.setReadTimeout(10_000);
            if (request.getResponseCode() >= 500) {
                throw new IOException("It answers " + request.getResponseCode());
            }
        } finally {
            request.disconnect();
        }
    }

    private ProcessBuilder minio(String program) {
        var builder =
                new ProcessBuilder(program, "server", "--address", HOST + ":" + port, "--certs-dir", "certs", "data");
        builder.environment()
                .putAll(Map.of(
                        "MINIO_ROOT_USER",
                        accessKey,
                        "MINIO_ROOT_PASSWORD",
                        secretKey,
                        "MINIO_BROWSER",
                        "off",
                        "MINIO_UPDATE",
                        "off"));
        return builder;
    }

    private ProcessBuilder s3Proxy() throws IOException {
        Files.write(
                dir.resolve("s3proxy.conf"),
                List.of(
                        "s3proxy.endpoint=" + url(),
                        "s3proxy.authorization=aws-v2-or-v4",
                        "s3proxy.identity=" + accessKey,
                        "s3proxy.credential=" + secretKey,
                        "jclouds.provider=filesystem",
                        "jclouds.identity=local",
                        "jclouds.credential=local",
                        "jclouds.filesystem.basedir=" + dir.resolve("data")));
        List<String> arguments =
                List.of("-Xmx256m", "-XX:+UseSerialGC", "-jar", jar().toString(), "--properties", "s3proxy.conf");
        // Keys become file names, which need a UTF-8 locale.
        return ServiceProcess.java(arguments, Map.of("LC_ALL", "C.UTF-8"));
    }

    /** The build puts it beside this module's classes. Code in a repackaged jar finds it from the project's root. */
    private static Path jar() throws IOException {
        try {
            URI classes = S3Server.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI();
            if ("file".equals(classes.getScheme())
                    && Files.exists(Path.of(classes).resolveSibling(JAR))) {
                return Path.of(classes).resolveSibling(JAR);
            }
        } catch (URISyntaxException e) {
            throw new IOException(e);
        }
        return Path.of(System.getProperty("project.root", "."), "test-servers", "target", JAR)
                .toAbsolutePath();
    }
}
