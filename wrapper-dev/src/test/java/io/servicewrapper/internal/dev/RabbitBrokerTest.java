package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import io.servicewrapper.internal.adapter.rabbit.RabbitBroker;
import io.servicewrapper.internal.adapter.rabbit.RabbitEndpoint;
import io.servicewrapper.internal.adapter.rabbit.RabbitOptions;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerException;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.UnroutableException;
import io.servicewrapper.testservers.RabbitNode;
import io.servicewrapper.testservers.TcpProxy;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RabbitBrokerTest extends BrokerContract {

    private static final int MEGABYTE = 1 << 20;

    private final RabbitNode node = RabbitNode.shared();
    private Connection connection;
    private Channel channel;

    @BeforeEach
    void connect() throws Exception {
        connection = node.connect();
        channel = connection.createChannel();
    }

    @AfterEach
    void disconnect() {
        connection.abort();
    }

    @Override
    Broker newBroker() {
        return rabbit(node.url(), true, PATIENCE);
    }

    @Test
    void aServiceThatStartsBeforeItsBrokerWaitsForIt() throws Exception {
        try (var proxy = new TcpProxy(node.port())) {
            proxy.refuse();
            Broker impatient = rabbit(node.urlAt(proxy.port()), true, Duration.ofMillis(100));
            assertThatThrownBy(() -> confirm(impatient.publish(ownQueue, message("timed out"))))
                    .hasCauseInstanceOf(BrokerException.class);
            Broker broker = rabbit(node.urlAt(proxy.port()), true, PATIENCE);
            broker.consume(ownQueue, inbox::add);
            broker.publish(ownQueue, message("withdrawn")).cancel(false);
            var early = broker.publish(ownQueue, message("early"));
            assertThat(broker.status().up()).isFalse();
            assertThat(broker.status().note()).contains("127.0.0.1").doesNotContain("guest");

            proxy.resume();

            confirm(early);
            assertThat(text(take(inbox))).isEqualTo("early");
        }
    }

    @Test
    void anOrdinaryRestartCountsNothingAndRepeatsNothing() throws Exception {
        Broker first = consuming(newBroker());
        confirm(publishNumbers(first, 300));
        Delivery slow = takeBegun();
        var seen = new HashSet<>(Set.of(text(slow)));
        work(seen, 100);
        first.stopConsuming();
        slow.acknowledge();
        first.close();

        consuming(newBroker());
        work(seen, 300);
    }

    @Test
    void anIdleInstanceGetsWhatABusyOneHasNotBegun() throws Exception {
        var hoard = new LinkedBlockingQueue<Delivery>();
        Broker busy = newBroker();
        busy.consume(ownQueue, hoard::add);
        confirm(publishNumbers(busy, 4));
        Delivery hoarded = take(hoard);

        consuming(newBroker());

        work(new HashSet<>(), 4);
        assertThat(hoarded.begin()).isFalse();
    }

    @Test
    void theWindowGrowsToThePrefetchWhileWorkersKeepUp() throws Exception {
        Broker broker = newBroker();
        var begun = new AtomicInteger();
        confirm(publishNumbers(broker, 300));
        broker.consume(ownQueue, delivery -> begun.addAndGet(delivery.begin() ? 1 : 0));

        await().atMost(PATIENCE).until(() -> begun.get() == 250 && channel.messageCount(ownQueue) == 50);
    }

    @Test
    void largeMessagesAreHeldWithinTheBudgetAndCountNoCrash() throws Exception {
        Broker broker = newBroker();
        for (int i = 0; i < 6; i++) {
            confirm(broker.publish(ownQueue, new BrokerMessage(new byte[3 * MEGABYTE + i], null, null, null)));
        }
        consuming(broker);

        for (int i = 0; i < 6; i++) {
            Delivery delivery = takeBegun();
            assertThat(delivery.crashes()).isZero();
            confirm(broker.publish(QueueNames.CONTROL, message("a round trip in which another could arrive")));
            assertThat(inbox).isEmpty();
            delivery.acknowledge();
        }
    }

    @Test
    void aQueueWithOtherArgumentsIsUsedAsItIsAndARefusalIsRetried() throws Exception {
        channel.queueDeclare(ownQueue, true, false, false, Map.of("x-max-length", 1, "x-overflow", "reject-publish"));
        Broker broker = newBroker();
        confirm(broker.publish(ownQueue, message("fills it")));
        var refused = broker.publish(ownQueue, message("refused at first"));
        confirm(broker.publish(QueueNames.CONTROL, message("overtakes")));
        assertThat(refused).isNotDone();

        consuming(broker);

        confirm(refused);
        work(new HashSet<>(), 2);
    }

    @Test
    void deletedQueuesAreDeclaredAgain() throws Exception {
        Broker broker = consuming(newBroker());
        channel.queueDelete(ownQueue);
        channel.queueDelete(QueueNames.COMPLETED);
        channel.queueDelete("workflow.delay.125ms");

        confirm(broker.publish(QueueNames.COMPLETED, message("record")));
        confirm(broker.publishAt(Instant.now().plusMillis(200), message("step")));

        assertThat(channel.messageCount(QueueNames.COMPLETED)).isEqualTo(1);
        assertThat(text(take(inbox))).isEqualTo("step");
    }

    @Test
    void aCopyKeepsItsPropertiesButNotTheBrokersBookkeeping() throws Exception {
        Broker broker = consuming(newBroker());
        var properties = new AMQP.BasicProperties.Builder()
                .appId("shop")
                .headers(Map.of("trace", 7, "x-death", List.of()))
                .build();
        channel.basicPublish("", ownQueue, properties, new byte[1]);
        take(inbox);
        broker.close();

        AMQP.BasicProperties copy = channel.basicGet(ownQueue, true).getProps();
        assertThat(copy.getAppId()).isEqualTo("shop");
        assertThat(copy.getHeaders()).containsEntry("trace", 7).doesNotContainKey("x-death");
    }

    @Test
    void idsThatAmqpCannotCarryAreLeftOff() throws Exception {
        String id = "ž".repeat(128);
        confirm(consuming(newBroker()).publish(ownQueue, new BrokerMessage(new byte[1], id, id, null)));
        assertThat(take(inbox).message())
                .extracting(BrokerMessage::id, BrokerMessage::correlationId)
                .containsOnlyNulls();
    }

    @Test
    void anOversizedMessageFailsAloneAndTeachesTheLimit() throws Exception {
        node.set(Map.of("max_message_size", 4096));
        try {
            Broker broker = consuming(newBroker());
            assertThat(broker.maxMessageBytes()).isEqualTo(Integer.MAX_VALUE);
            var oversized = broker.publish(ownQueue, new BrokerMessage(new byte[5_000], null, null, null));
            var bystander = broker.publish(ownQueue, message("bystander"));

            assertThatThrownBy(() -> confirm(oversized)).hasMessageContaining("max_message_size");
            assertThat(broker.maxMessageBytes()).isEqualTo(4096);
            confirm(bystander);
            assertThat(take(inbox).crashes()).isZero();
        } finally {
            node.set(Map.of("max_message_size", 16 * MEGABYTE));
        }
    }

    @Test
    void aResourceAlarmShowsInAnIdleStatusAndDoesNotHoldUpClosing() throws Exception {
        Broker broker = consuming(newBroker());
        node.rabbitmqctl("set_vm_memory_high_watermark", "0");
        try {
            await().atMost(PATIENCE).until(() -> broker.status().note().contains("alarm"));
            var blocked = broker.publish(ownQueue, new BrokerMessage(new byte[12 * MEGABYTE], null, null, null));
            assertThat(broker.status().note()).contains("memory");

            broker.close();

            assertThatThrownBy(() -> confirm(blocked)).hasCauseInstanceOf(BrokerException.class);
        } finally {
            node.rabbitmqctl("set_vm_memory_high_watermark", "0.4");
        }
    }

    @Test
    void aCommandDeclaresNoQueueOfItsOwn() {
        var options = new RabbitOptions(service, true, true, 250, PATIENCE, MEGABYTE);
        Broker command = closedAfterTest(new RabbitBroker(RabbitEndpoint.fromUrl(node.url() + "/"), options));
        assertThatThrownBy(() -> confirm(command.publish(ownQueue, message("1"))))
                .hasCauseInstanceOf(UnroutableException.class);
    }

    private void work(Set<String> seen, int total) throws InterruptedException {
        while (seen.size() < total) {
            Delivery delivery = takeBegun();
            assertThat(delivery.repeated()).isFalse();
            assertThat(seen.add(text(delivery))).isTrue();
            delivery.acknowledge();
        }
    }
}
