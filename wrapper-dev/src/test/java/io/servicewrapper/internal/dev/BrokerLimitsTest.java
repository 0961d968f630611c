package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.RabbitNode;
import io.servicewrapper.testservers.TcpProxy;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The broker limits the deliveries of a message, or the number of queues. */
class BrokerLimitsTest extends BrokerFixture {

    private static final int DELIVERY_LIMIT = 20;

    private static RabbitNode node;
    private Connection connection;
    private Channel channel;

    @BeforeAll
    static void launch() {
        node = RabbitNode.launchNewest();
    }

    @AfterAll
    static void stop() {
        if (node != null) {
            node.close();
        }
    }

    @BeforeEach
    void connect() throws Exception {
        connection = node.connect();
        channel = connection.createChannel();
    }

    @AfterEach
    void disconnect() {
        connection.abort();
    }

    @Test
    void aRecordOutlastsMoreBrokenConnectionsThanItsQueueAllowsDeliveries() throws Exception {
        declareAsAPeerDoes(QueueNames.COMPLETED);
        try (var proxy = new TcpProxy(node.port())) {
            Broker broker = rabbit(node.urlAt(proxy.port()), true, PATIENCE);
            confirm(broker.publish(QueueNames.COMPLETED, message("record")));
            spendDeliveries(QueueNames.COMPLETED, DELIVERY_LIMIT - 2);
            broker.consume(QueueNames.COMPLETED, inbox::add);
            for (int cuts = 0; cuts < 4; cuts++) {
                takeBegun();
                proxy.cut();
            }

            Delivery kept = takeBegun();
            assertThat(text(kept)).isEqualTo("record");
            assertThat(kept.repeated()).isTrue();
        }
    }

    @Test
    void aMessageThatFindsNoRoomInMemoryKeepsItsLastDelivery() throws Exception {
        declareAsAPeerDoes(ownQueue);
        Broker broker = rabbit(node.url(), true, PATIENCE);
        confirm(broker.publish(ownQueue, new BrokerMessage(new byte[5 << 20], "fills the memory", null, null)));
        confirm(broker.publish(ownQueue, message("worn")));
        Channel holdsLarge = connection.createChannel();
        assertThat(holdsLarge.basicGet(ownQueue, false)).isNotNull();
        spendDeliveries(ownQueue, DELIVERY_LIMIT - 1);
        // Messages come again in the order in which they were given back, and the large one must be first.
        try (Channel holdsWorn = connection.createChannel()) {
            await().atMost(PATIENCE).until(() -> holdsWorn.basicGet(ownQueue, false) != null);
            holdsLarge.close();
            await().atMost(PATIENCE).until(() -> channel.messageCount(ownQueue) == 1);
        }
        await().atMost(PATIENCE).until(() -> channel.messageCount(ownQueue) == 2);

        consuming(broker);

        var seen = new HashSet<String>();
        while (seen.size() < 2) {
            Delivery delivery = takeBegun();
            seen.add(delivery.message().id());
            delivery.acknowledge();
        }
        assertThat(seen).containsExactlyInAnyOrder("fills the memory", "worn");
    }

    @Test
    void anInstanceThatStartsDuringAnAlarmSpendsNoDelivery() throws Exception {
        declareAsAPeerDoes(ownQueue);
        confirm(rabbit(node.url(), true, PATIENCE).publish(ownQueue, message("step")));
        spendDeliveries(ownQueue, DELIVERY_LIMIT);
        node.rabbitmqctl("set_vm_memory_high_watermark", "0");
        try {
            Broker restarted = rabbit(node.url(), true, PATIENCE);
            restarted.consume(ownQueue, inbox::add);
            await().atMost(PATIENCE).until(() -> restarted.status().note().contains("alarm"));
            restarted.close();
            rabbit(node.url(), true, PATIENCE).consume(ownQueue, inbox::add);
        } finally {
            node.rabbitmqctl("set_vm_memory_high_watermark", "0.4");
        }

        assertThat(text(takeBegun())).isEqualTo("step");
    }

    @Test
    void queuesThatTheBrokerRefusesToMakeDisturbNoStepAndComeLater() throws Exception {
        try (var proxy = new TcpProxy(node.port())) {
            Broker broker = consuming(rabbit(node.urlAt(proxy.port()), true, PATIENCE));
            confirm(publishNumbers(broker, 1));
            Delivery running = takeBegun();
            BlockingQueue<String> opened = new LinkedBlockingQueue<>();
            node.rabbitmqctl("set_vhost_limits", "{\"max-queues\": 1}");
            try {
                ExchangeNames.ALL.forEach(exchange -> broker.listen(exchange, () -> opened.add(exchange), any -> {}));
                var unused = broker.openReplyQueue(any -> {}).thenRun(() -> opened.add("reply"));
                await().atMost(PATIENCE)
                        .untilAsserted(() -> assertThat(broker.status().note())
                                .contains(ExchangeNames.ALL)
                                .contains("its reply queue"));
                running.acknowledge();
                confirm(broker.publish(ownQueue, message("next")));
                assertThat(text(takeBegun())).isEqualTo("next");
                assertThat(opened).isEmpty();
            } finally {
                node.rabbitmqctl("clear_vhost_limits");
            }

            await().atMost(PATIENCE).until(() -> broker.status().up());
            await().atMost(PATIENCE).until(() -> opened.size() == ExchangeNames.ALL.size() + 1);
            assertThat(proxy.connections()).isEqualTo(2);
        }
    }

    /** RabbitMQ 4 gives such a queue its limit unasked. An older one must be told. */
    private void declareAsAPeerDoes(String queue) throws IOException {
        boolean old =
                String.valueOf(connection.getServerProperties().get("version")).startsWith("3.");
        channel.queueDelete(queue);
        channel.queueDeclare(
                queue,
                true,
                false,
                false,
                old
                        ? Map.of("x-queue-type", "quorum", "x-delivery-limit", DELIVERY_LIMIT)
                        : Map.of("x-queue-type", "quorum"));
    }

    /** Takes the first waiting message that many times, and each time ends without a word. */
    private void spendDeliveries(String queue, int count) throws Exception {
        for (int i = 0; i < count; i++) {
            try (Channel taker = connection.createChannel()) {
                await().atMost(PATIENCE)
                        .pollDelay(Duration.ZERO)
                        .pollInterval(Duration.ofMillis(5))
                        .until(() -> taker.basicGet(queue, false) != null);
            }
        }
    }
}
