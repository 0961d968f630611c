package io.servicewrapper.internal.dev;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerException;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.UnroutableException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** What the engine may rely on, whichever adapter stands behind the port. */
abstract class BrokerContract extends BrokerFixture {

    abstract Broker newBroker();

    @Test
    void aMessageArrivesWithItsProperties() throws Exception {
        Broker broker = consuming(newBroker());
        confirm(broker.publish(
                ownQueue, new BrokerMessage("{\"ž\":1}".getBytes(UTF_8), "id", "c-1", "workflow.reply.x")));

        Delivery delivery = take(inbox);
        assertThat(text(delivery)).isEqualTo("{\"ž\":1}");
        assertThat(delivery.message())
                .extracting(BrokerMessage::id, BrokerMessage::correlationId, BrokerMessage::replyTo)
                .containsExactly("id", "c-1", "workflow.reply.x");
        assertThat(delivery.begin()).isTrue();
        assertThat(delivery.crashes()).isZero();
        assertThat(delivery.repeated()).isFalse();
    }

    @Test
    void aBroadcastReachesEveryListenerAndNeedsNone() throws Exception {
        Broker broker = closedAfterTest(newBroker());
        confirm(broker.broadcast(ExchangeNames.CANCEL, new BrokerMessage("unheard".getBytes(UTF_8), null, null, null)));
        var heard = new CopyOnWriteArrayList<String>();
        var listening = new AtomicInteger();
        for (String listener : List.of("a ", "b ")) {
            broker.listen(
                    ExchangeNames.CANCEL,
                    listening::incrementAndGet,
                    message -> heard.add(listener + new String(message.body(), UTF_8)));
        }
        await().atMost(PATIENCE).until(() -> listening.get() == 2);

        confirm(broker.broadcast(ExchangeNames.CANCEL, new BrokerMessage("stop".getBytes(UTF_8), null, null, null)));

        await().atMost(PATIENCE).untilAsserted(() -> assertThat(heard).containsExactlyInAnyOrder("a stop", "b stop"));
    }

    @Test
    void aBacklogLargerThanThePrefetchArrivesOnce() throws Exception {
        Broker broker = closedAfterTest(newBroker());
        confirm(publishNumbers(broker, 2_000));
        await().atMost(PATIENCE).until(() -> broker.depth(ownQueue).orElse(0) == 2_000);
        consuming(broker);

        var seen = new HashSet<String>();
        while (seen.size() < 2_000) {
            Delivery delivery = takeBegun();
            assertThat(seen.add(text(delivery))).isTrue();
            assertThat(delivery.repeated()).isFalse();
            delivery.acknowledge();
        }
        await().atMost(PATIENCE).until(() -> broker.depth(ownQueue).orElse(1) == 0);
    }

    @Test
    void onlyTheMessageForAnUnknownServiceIsUnroutable() throws Exception {
        Broker broker = consuming(newBroker());
        var before = broker.publish(ownQueue, message("1"));
        var lost = broker.publish(QueueNames.of("nobody"), message("1"));
        var after = broker.publish(ownQueue, message("1"));

        assertThatThrownBy(() -> confirm(lost)).hasCauseInstanceOf(UnroutableException.class);
        assertThatThrownBy(() -> confirm(broker.publish("x".repeat(300), message("1"))))
                .hasCauseInstanceOf(UnroutableException.class);
        confirm(CompletableFuture.allOf(before, after));
    }

    @Test
    void aMissingExchangeFailsOnlyItsOwnMessages() throws Exception {
        Broker broker = consuming(newBroker());
        var sent = new ArrayList<CompletableFuture<Void>>();
        var lost = new ArrayList<CompletableFuture<Void>>();
        for (int n = 0; n < 20; n++) {
            sent.add(broker.publish(ownQueue, message("own " + n)));
            lost.add(broker.publishTo("no-such-exchange", "key", message("lost")));
            lost.add(broker.publishTo("", "no-such-queue", message("lost")));
            sent.add(broker.publishTo("", ownQueue, message("foreign " + n)));
        }

        for (var each : lost) {
            assertThatThrownBy(() -> confirm(each)).hasCauseInstanceOf(UnroutableException.class);
        }
        var seen = new HashSet<String>();
        for (var each : sent) {
            confirm(each);
            Delivery delivery = takeBegun();
            assertThat(seen.add(text(delivery))).isTrue();
            assertThat(delivery.repeated()).isFalse();
            delivery.acknowledge();
        }
    }

    @Test
    void aDelayedMessageIsNeitherEarlyNorStuckBehindALongerOne() throws Exception {
        Broker broker = consuming(newBroker());
        confirm(broker.publishAt(Instant.now().plus(Duration.ofDays(400)), message("next year")));
        Instant due = Instant.now().plusMillis(440);
        confirm(broker.publishAt(due, message("soon")));

        Delivery delivery = take(inbox);
        assertThat(Instant.now()).isAfterOrEqualTo(due);
        assertThat(text(delivery)).isEqualTo("soon");
        assertThat(delivery.repeated()).isFalse();
    }

    @Test
    void aRetriedMessageComesBackToTheReceiverOfItsQueue() throws Exception {
        Broker broker = consuming(newBroker());
        var signals = new LinkedBlockingQueue<Delivery>();
        broker.consume(QueueNames.SIGNAL, signals::add);
        confirm(broker.publish(QueueNames.SIGNAL, message("signal")));
        take(signals).retryLater();

        Delivery again = take(signals);
        again.acknowledge();
        assertThat(again.message().id()).isEqualTo("signal");
        assertThat(again.repeated()).isTrue();
        assertThat(again.crashes()).isZero();
        assertThat(inbox).isEmpty();
    }

    @Test
    void stoppingGivesBackOnlyWhatIsUnbegun() throws Exception {
        Broker broker = consuming(newBroker());
        confirm(publishNumbers(broker, 2));
        Delivery begun = takeBegun();
        Delivery unbegun = take(inbox);

        broker.stopConsuming();

        assertThat(unbegun.begin()).isFalse();
        confirm(broker.publish(ownQueue, message("successor")));
        begun.acknowledge();
        await().atMost(PATIENCE).until(() -> broker.depth(ownQueue).orElse(0) == 2);
    }

    @Test
    void aReplyQueueReceivesItsRecords() throws Exception {
        Broker broker = closedAfterTest(newBroker());
        var replies = new LinkedBlockingQueue<BrokerMessage>();
        String queue = confirm(broker.openReplyQueue(replies::add));
        confirm(broker.publish(queue, message("record")));

        assertThat(queue).startsWith(QueueNames.REPLY_PREFIX);
        assertThat(take(replies).id()).isEqualTo("record");
    }

    @Test
    void aClosedBrokerIsDownAndRefusesMessages() {
        Broker broker = consuming(newBroker());
        broker.close();

        assertThat(broker.status().up()).isFalse();
        assertThatThrownBy(() -> confirm(broker.publish(ownQueue, message("late"))))
                .hasCauseInstanceOf(BrokerException.class);
    }
}
