package io.servicewrapper.testservers;

import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A private RabbitMQ node on free loopback ports. Its processes and files go when it is closed or the JVM ends. */
public final class RabbitNode implements AutoCloseable {

    private static final String HOST = "127.0.0.1";
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final Path SERVER =
            Path.of(System.getenv().getOrDefault("RABBITMQ_SERVER", "/usr/lib/rabbitmq/bin/rabbitmq-server"));
    private static final Path NEWEST_SERVER =
            Path.of(System.getenv().getOrDefault("RABBITMQ4_SERVER", SERVER.toString()));

    private static @Nullable RabbitNode shared;

    private final int port = FreePorts.next();
    private final Path script;
    private final int mapperPort;
    private final String name;
    private final Path dir;
    private final Map<String, String> environment;
    private final @Nullable Process portMapper;
    private volatile @Nullable Process server;

    /** A node with a peer shares that one's port mapper and cookie, as the nodes of a cluster must. */
    private RabbitNode(Path script, List<String> config, @Nullable RabbitNode peer) throws IOException {
        this.script = script;
        name = "test" + port + "@localhost";
        dir = Files.createTempDirectory("rabbit-node");
        Files.writeString(
                dir.resolve("rabbitmq.conf"),
                "listeners.tcp.1 = %s:%d\ndistribution.listener.interface = %s\n%s\n"
                        .formatted(HOST, port, HOST, String.join("\n", config)));
        Files.writeString(dir.resolve("plugins"), "[].\n");
        mapperPort = peer == null ? FreePorts.next() : peer.mapperPort;
        environment = Map.of(
                "HOME", (peer == null ? dir : peer.dir).toString(),
                "ERL_EPMD_ADDRESS", HOST,
                "ERL_EPMD_PORT", String.valueOf(mapperPort),
                "RABBITMQ_DIST_PORT", String.valueOf(FreePorts.next()),
                "RABBITMQ_NODENAME", name,
                "RABBITMQ_CONFIG_FILE", dir.resolve("rabbitmq.conf").toString(),
                "RABBITMQ_ENABLED_PLUGINS_FILE", dir.resolve("plugins").toString(),
                "RABBITMQ_MNESIA_BASE", dir.resolve("data").toString(),
                "RABBITMQ_LOG_BASE", dir.toString());
        // Left to itself, Erlang would start the port mapper as a daemon that outlives the node.
        portMapper = peer == null ? spawn(List.of("epmd"), dir.resolve("epmd.log")) : null;
    }

    /** The running node that all tests of this JVM share. Do not kill or close it. */
    public static synchronized RabbitNode shared() {
        if (shared == null) {
            shared = launch();
        }
        return shared;
    }

    /** Starts a node of the caller's own, with extra lines for {@code rabbitmq.conf}. */
    public static RabbitNode launch(String... config) {
        return launch(SERVER, List.of(config), null);
    }

    /** Starts a node of the server that {@code RABBITMQ4_SERVER} names, and without that variable of the usual one. */
    public static RabbitNode launchNewest() {
        return launch(NEWEST_SERVER, List.of(), null);
    }

    /** Starts a node that joins this one's cluster. Close it before this one. */
    RabbitNode launchPeer() {
        List<String> joining = List.of(
                "cluster_formation.peer_discovery_backend = classic_config",
                "cluster_formation.classic_config.nodes.1 = " + name);
        return launch(script, joining, this);
    }

    private static RabbitNode launch(Path script, List<String> config, @Nullable RabbitNode peer) {
        if (!Files.isExecutable(script)) {
            String hint = "RabbitMQ is not installed. Run \"apt-get install rabbitmq-server\", or set RABBITMQ_SERVER"
                    + " to its rabbitmq-server script.";
            InstalledPrograms.missing(hint);
        }
        try {
            var node = new RabbitNode(script, config, peer);
            Runtime.getRuntime().addShutdownHook(new Thread(node::close));
            node.start();
            return node;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String name() {
        return name;
    }

    public int port() {
        return port;
    }

    public String url() {
        return urlAt(port);
    }

    /** The node's URL with another loopback port, such as that of a {@link TcpProxy}. */
    public String urlAt(int otherPort) {
        return "amqp://guest:guest@" + HOST + ":" + otherPort;
    }

    /** Opens a plain connection, which the caller closes. */
    public Connection connect() throws IOException, TimeoutException {
        var factory = new ConnectionFactory();
        factory.setHost(HOST);
        factory.setPort(port);
        factory.setAutomaticRecoveryEnabled(false);
        factory.setMaxInboundMessageBodySize(Integer.MAX_VALUE);
        return factory.newConnection();
    }

    /** Starts a killed node on its old port and data, and returns once it takes connections. */
    public void start() throws IOException {
        Path log = dir.resolve("server.log");
        Process started = spawn(List.of(script.toString()), log);
        server = started;
        Instant deadline = Instant.now().plus(PATIENCE);
        while (true) {
            try {
                connect().close();
                return;
            } catch (IOException | TimeoutException e) {
                if (!started.isAlive() || Instant.now().isAfter(deadline)) {
                    throw new IOException("RabbitMQ did not start:\n" + Files.readString(log), e);
                }
                LockSupport.parkNanos(Duration.ofMillis(200).toNanos());
            }
        }
    }

    /** Ends the node as {@code kill -9} does. */
    public void kill() {
        Process running = server;
        if (running != null) {
            killTree(running);
        }
    }

    public void restart() throws IOException {
        kill();
        start();
    }

    /** Runs {@code rabbitmqctl} on this node, and returns what it prints. */
    public String rabbitmqctl(String... arguments) throws IOException, InterruptedException {
        return runTool("rabbitmqctl", arguments);
    }

    public void enablePlugin(String plugin) throws IOException, InterruptedException {
        runTool("rabbitmq-plugins", "enable", plugin);
    }

    private String runTool(String tool, String... arguments) throws IOException, InterruptedException {
        var command = new ArrayList<>(List.of(script.resolveSibling(tool).toString(), "-n", name));
        command.addAll(List.of(arguments));
        Path log = Files.createTempFile(dir, "ctl", ".log");
        Process process = spawn(command, log);
        if (!process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS) || process.exitValue() != 0) {
            killTree(process);
            throw new IOException(command + " failed:\n" + Files.readString(log));
        }
        return Files.readString(log);
    }

    /** Changes settings on all nodes of this one's cluster, for channels that are opened from now on. */
    public void set(Map<String, Integer> settings) throws IOException, InterruptedException {
        // RabbitMQ 4 reads some of them from a copy that it makes as it starts.
        String both = "rpc:multicall(application, set_env, [rabbit, %1$s, %2$d]),"
                + " rpc:multicall(persistent_term, put, [%1$s, %2$d])";
        rabbitmqctl(
                "eval",
                settings.entrySet().stream()
                        .map(setting -> both.formatted(setting.getKey(), setting.getValue()))
                        .collect(Collectors.joining(", ", "", ".")));
    }

    @Override
    public synchronized void close() {
        kill();
        if (portMapper != null) {
            killTree(portMapper);
        }
        FolderCleaner.delete(dir);
    }

    private Process spawn(List<String> command, Path log) throws IOException {
        var builder = new ProcessBuilder(command)
                .directory(dir.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().putAll(environment);
        // A server from conda-forge has its own Erlang beside it.
        builder.environment().merge("PATH", script.resolveSibling("").toString(), (rest, own) -> own + ":" + rest);
        return builder.start();
    }

    private static void killTree(Process root) {
        if (root.isAlive()) {
            List<ProcessHandle> descendants = root.descendants().toList();
            descendants.forEach(ProcessHandle::destroyForcibly);
            // The start script ends once the Erlang VM is gone, and so tells when the ports are free.
            root.onExit()
                    .completeOnTimeout(root, descendants.isEmpty() ? 0 : 5, TimeUnit.SECONDS)
                    .join();
            root.destroyForcibly().onExit().join();
        }
    }
}
