package io.servicewrapper.internal.dev;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.adapter.rabbit.RabbitBroker;
import io.servicewrapper.internal.adapter.rabbit.RabbitEndpoint;
import io.servicewrapper.internal.adapter.rabbit.RabbitOptions;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.QueueNames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;

/** A service with a queue of its own, and the brokers that a test opens for it. */
abstract class BrokerFixture {
    static final Duration PATIENCE = Duration.ofSeconds(30);

    final String service = "service-" + UUID.randomUUID();
    final String ownQueue = QueueNames.of(service);
    final BlockingQueue<Delivery> inbox = new LinkedBlockingQueue<>();
    private final List<Broker> opened = new ArrayList<>();

    @AfterEach
    void closeBrokers() {
        opened.forEach(Broker::close);
    }

    Broker closedAfterTest(Broker broker) {
        opened.add(broker);
        return broker;
    }

    Broker consuming(Broker broker) {
        closedAfterTest(broker).consume(ownQueue, inbox::add);
        await().atMost(PATIENCE).until(() -> broker.status().up());
        return broker;
    }

    CompletableFuture<Void> publishNumbers(Broker broker, int count) {
        return CompletableFuture.allOf(IntStream.range(0, count)
                .mapToObj(number -> broker.publish(ownQueue, message(String.valueOf(number))))
                .toArray(CompletableFuture<?>[]::new));
    }

    Delivery takeBegun() throws InterruptedException {
        Delivery delivery = take(inbox);
        while (!delivery.begin()) {
            delivery = take(inbox);
        }
        return delivery;
    }

    static <T> T take(BlockingQueue<T> queue) throws InterruptedException {
        return requireNonNull(queue.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS), "nothing arrived");
    }

    static <T> T confirm(CompletableFuture<T> future) throws Exception {
        return future.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }

    static BrokerMessage message(String text) {
        return new BrokerMessage(text.getBytes(UTF_8), text, null, null);
    }

    static String text(Delivery delivery) {
        return new String(delivery.message().body(), UTF_8);
    }

    Broker rabbit(String url, boolean quorum, Duration confirmTimeout) {
        var options = new RabbitOptions(service, false, quorum, 250, confirmTimeout, 4L << 20);
        return closedAfterTest(new RabbitBroker(RabbitEndpoint.fromUrl(url), options));
    }
}
