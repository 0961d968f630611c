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
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How the RabbitMQ adapter counts the consumers that ended while they held a message. */
class CrashCountTest extends BrokerFixture {
    private final RabbitNode node = RabbitNode.shared();

    @Test
    void aLostConnectionCountsNoCrashWhereTheProcessLivesOn() throws Exception {
        try (var proxy = new TcpProxy(node.port())) {
            Broker broker = consuming(rabbit(node.urlAt(proxy.port()), true, PATIENCE));
            var replies = new LinkedBlockingQueue<BrokerMessage>();
            String replyQueue = confirm(broker.openReplyQueue(replies::add));
            confirm(publishNumbers(broker, 1));
            takeBegun();

            proxy.cut();

            Delivery again = takeBegun();
            assertThat(again.crashes()).isZero();
            assertThat(again.repeated()).isTrue();
            confirm(broker.publish(replyQueue, message("still there")));
            assertThat(take(replies).id()).isEqualTo("still there");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void eachCrashIsCountedAndSuspectsGoOneAtATime(boolean quorum) throws Exception {
        try (var proxy = new TcpProxy(node.port());
                Connection connection = node.connect()) {
            Channel channel = connection.createChannel();
            Broker broker = consuming(rabbit(node.urlAt(proxy.port()), quorum, PATIENCE));
            confirm(publishNumbers(broker, 2));
            for (int crashes = 0; crashes < 2; crashes++) {
                assertThat(List.of(takeBegun(), takeBegun()))
                        .extracting(Delivery::crashes)
                        .containsOnly(crashes);
                broker = crashAndReplace(broker, proxy, quorum);
            }
            Delivery running = takeBegun();
            assertThat(running.crashes()).isEqualTo(2);
            await().atMost(PATIENCE).until(() -> channel.messageCount(ownQueue + ".quarantine") == 1);
            crashAndReplace(broker, proxy, quorum);

            var counts = new HashMap<String, Integer>();
            while (counts.size() < 2) {
                Delivery delivery = takeBegun();
                counts.put(text(delivery), delivery.crashes());
                delivery.acknowledge();
            }
            assertThat(counts).containsEntry(text(running), 3).containsValue(2);
        }
    }

    @Test
    void aRecordCountsNoCrashAndNeverEntersTheServicesOwnQueue() throws Exception {
        try (var proxy = new TcpProxy(node.port());
                Connection connection = node.connect()) {
            Broker broker = rabbit(node.urlAt(proxy.port()), true, PATIENCE);
            confirm(broker.broadcast(ExchangeNames.RESULTS, message("connected")));
            connection.createChannel().queuePurge(QueueNames.FAILED);
            confirm(broker.publish(QueueNames.FAILED, message("record")));
            broker.consume(QueueNames.FAILED, inbox::add);
            takeBegun();

            // With the own queue unread, a record that went there would never come again.
            proxy.refuse();
            broker.close();
            proxy.resume();
            rabbit(node.url(), true, PATIENCE).consume(QueueNames.FAILED, inbox::add);
            takeBegun().retryLater();
            Delivery again = takeBegun();

            assertThat(text(again)).isEqualTo("record");
            assertThat(again.crashes()).isZero();
            again.acknowledge();
        }
    }

    private Broker crashAndReplace(Broker broker, TcpProxy proxy, boolean quorum) throws Exception {
        proxy.refuse();
        broker.close();
        proxy.resume();
        return consuming(rabbit(node.urlAt(proxy.port()), quorum, PATIENCE));
    }
}
