package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.rabbitmq.client.Address;
import com.rabbitmq.client.Connection;
import io.servicewrapper.internal.adapter.rabbit.RabbitBroker;
import io.servicewrapper.internal.adapter.rabbit.RabbitEndpoint;
import io.servicewrapper.internal.adapter.rabbit.RabbitOptions;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.UnroutableException;
import io.servicewrapper.testservers.RabbitCluster;
import io.servicewrapper.testservers.RabbitNode;
import io.servicewrapper.testservers.TcpProxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;

/** One of three nodes is killed. The cluster takes long to start, so one test holds all that follows from it. */
class StoppedNodeTest extends BrokerFixture {

    @Test
    void workGoesOnOverOneConnectionWhileTheNodeThatHeldItsQueuesIsDown() throws Exception {
        try (var cluster = RabbitCluster.launch();
                var toDoomed = new TcpProxy(cluster.nodes().get(2).port());
                var toSurvivor = new TcpProxy(cluster.nodes().get(0).port())) {
            RabbitNode doomed = cluster.nodes().get(2);
            boolean version3;
            try (Connection connection = doomed.connect()) {
                version3 = String.valueOf(connection.getServerProperties().get("version"))
                        .startsWith("3.");
                // As a Node.js peer declares them: classic, and so on this node alone.
                for (String queue : List.of(QueueNames.FAILED, "peer.workflow")) {
                    connection.createChannel().queueDeclare(queue, true, false, false, Map.of());
                }
            }
            toSurvivor.refuse();
            Broker broker = consuming(connect(false, toDoomed, toSurvivor));
            Broker command = connect(true, toDoomed, toSurvivor);
            BlockingQueue<BrokerMessage> replies = new LinkedBlockingQueue<>();
            BlockingQueue<BrokerMessage> commandsReplies = new LinkedBlockingQueue<>();
            BlockingQueue<String> listening = new LinkedBlockingQueue<>();
            BlockingQueue<BrokerMessage> heard = new LinkedBlockingQueue<>();
            ExchangeNames.ALL.forEach(exchange -> broker.listen(exchange, () -> listening.add(exchange), heard::add));
            String replyQueue = confirm(broker.openReplyQueue(replies::add));
            String commandsQueue = confirm(command.openReplyQueue(commandsReplies::add));
            await().atMost(PATIENCE).until(() -> listening.size() == ExchangeNames.ALL.size());

            doomed.kill();
            toSurvivor.resume();

            await().atMost(PATIENCE)
                    .untilAsserted(
                            () -> assertThat(listening).hasSizeGreaterThanOrEqualTo(2 * ExchangeNames.ALL.size()));
            await().atMost(PATIENCE)
                    .untilAsserted(() -> assertThat(broker.status().note()).endsWith(": connected"));
            await().atMost(PATIENCE)
                    .untilAsserted(() -> assertThat(command.status().note()).contains("not consuming its reply queue"));
            long connections = toSurvivor.connections();
            var record = broker.publish(QueueNames.FAILED, message("record"));
            for (String step : List.of("first", "second", "third")) {
                confirm(command.publish(ownQueue, message(step)));
                Delivery delivery = takeBegun();
                assertThat(text(delivery)).isEqualTo(step);
                assertThat(delivery.repeated()).isFalse();
                delivery.acknowledge();
            }
            confirm(command.publish(replyQueue, message("reply")));
            assertThat(take(replies).id()).isEqualTo("reply");
            for (String exchange : ExchangeNames.ALL) {
                confirm(command.broadcast(exchange, message(exchange)));
                await().atMost(PATIENCE).until(() -> heard.stream().anyMatch(each -> exchange.equals(each.id())));
            }
            String openedMeanwhile = confirm(broker.openReplyQueue(replies::add));
            confirm(command.publish(openedMeanwhile, message("another reply")));
            assertThat(take(replies).id()).isEqualTo("another reply");
            assertThat(broker.exists("peer.workflow"))
                    .failsWithin(PATIENCE)
                    .withThrowableThat()
                    .withMessageContaining("has not said");
            var step = broker.publish("peer.workflow", message("step"));
            if (version3) {
                // It returns the message as it does for a queue that is missing.
                assertThat(step)
                        .failsWithin(PATIENCE)
                        .withThrowableThat()
                        .withCauseInstanceOf(UnroutableException.class);
            }
            BlockingQueue<Delivery> records = new LinkedBlockingQueue<>();
            broker.consume(QueueNames.FAILED, records::add);
            assertThat(broker.status().note()).endsWith("not consuming " + QueueNames.FAILED);

            doomed.start();

            confirm(record);
            if (!version3) {
                confirm(step);
            }
            assertThat(text(take(records))).isEqualTo("record");
            await().atMost(PATIENCE).until(() -> command.status().up());
            confirm(broker.publish(commandsQueue, message("late reply")));
            assertThat(take(commandsReplies).id()).isEqualTo("late reply");
            assertThat(toSurvivor.connections()).isEqualTo(connections);
            assertThat(heard).extracting(BrokerMessage::id).containsExactlyInAnyOrderElementsOf(ExchangeNames.ALL);
            closeBrokers();
        }
    }

    private Broker connect(boolean command, TcpProxy... nodes) {
        List<Address> addresses = List.of(nodes).stream()
                .map(node -> new Address("127.0.0.1", node.port()))
                .toList();
        var options = new RabbitOptions(service, command, true, 250, PATIENCE, 4L << 20);
        return closedAfterTest(new RabbitBroker(RabbitEndpoint.fromBoot(settings -> {}, addresses, null), options));
    }
}
