package io.servicewrapper.faults;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import io.servicewrapper.testservers.RabbitCluster;
import io.servicewrapper.testservers.RabbitNode;
import io.servicewrapper.testservers.TcpProxy;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;

/** One RabbitMQ node, or three with {@code -Dcluster=true}, each behind a proxy. */
final class FaultBrokers {

    interface Work {
        void on(Channel channel) throws Exception;
    }

    private final List<RabbitNode> nodes =
            Boolean.getBoolean("cluster") ? RabbitCluster.launch().nodes() : List.of(RabbitNode.launchNewest());
    private final List<TcpProxy> proxies = new ArrayList<>();

    FaultBrokers() throws IOException {
        for (RabbitNode node : nodes) {
            proxies.add(new TcpProxy(node.port()));
        }
    }

    /** Those of the proxies. */
    String addresses() {
        return proxies.stream().map(proxy -> "127.0.0.1:" + proxy.port()).collect(Collectors.joining(","));
    }

    /** Connects to the first node that is up, past its proxy. */
    Connection connect() throws IOException {
        var failure = new IOException("No node is up");
        for (RabbitNode node : nodes) {
            try {
                return node.connect();
            } catch (IOException | TimeoutException e) {
                failure.addSuppressed(e);
            }
        }
        throw failure;
    }

    void withChannel(Work work) throws Exception {
        Connection connection = connect();
        try {
            work.on(connection.createChannel());
        } finally {
            connection.abort(1_000);
        }
    }

    void cutConnections() {
        proxies.forEach(TcpProxy::cut);
    }

    void partition() {
        proxies.forEach(TcpProxy::partition);
    }

    void heal() {
        proxies.forEach(TcpProxy::resume);
    }

    /** The numbers of waiting messages and of consumers. */
    AMQP.Queue.DeclareOk inspect(String queue) throws Exception {
        var found = new AtomicReference<AMQP.Queue.DeclareOk>();
        withChannel(channel -> found.set(channel.queueDeclarePassive(queue)));
        return found.get();
    }

    void kill() {
        nodes.forEach(RabbitNode::kill);
    }

    /** Starts all nodes at once, since each waits for the others. */
    void start() throws Exception {
        ExecutorService starters = Executors.newCachedThreadPool();
        try {
            List<Future<RabbitNode>> starts = new ArrayList<>();
            for (RabbitNode node : nodes) {
                starts.add(starters.submit(() -> {
                    node.start();
                    return node;
                }));
            }
            for (Future<RabbitNode> start : starts) {
                start.get();
            }
        } finally {
            starters.shutdown();
        }
    }

    RabbitNode leaderOf(String queue) throws IOException, InterruptedException {
        String leaders = control("list_queues", "name", "leader");
        return nodes.stream()
                .filter(node -> leaders.lines().anyMatch((queue + "\t" + node.name())::equals))
                .findFirst()
                .orElseThrow(() -> new AssertionError(queue + " has no leader:\n" + leaders));
    }

    String control(String... arguments) throws IOException, InterruptedException {
        return nodes.get(0).rabbitmqctl(arguments);
    }

    /** Changes settings on all nodes, for channels that are opened from now on. */
    void set(Map<String, Integer> settings) throws IOException, InterruptedException {
        nodes.get(0).set(settings);
    }
}
