package io.servicewrapper.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerException;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.QueueState;
import io.servicewrapper.internal.port.UnroutableException;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A broker and a clock on one thread. A seed decides the order of deliveries, and which ones repeat or crash. */
final class SimulatedNetwork extends SimulatedClock {

    record SentMessage(String queue, BrokerMessage message, long due, int crashes, boolean repeated) {}

    /** Ends a simulated process: nothing that it does afterwards reaches the broker. */
    private boolean crashed;

    private final Map<String, List<Consumer<Delivery>>> consumers = new HashMap<>();
    private final List<SentMessage> ready = new ArrayList<>();
    private final PriorityQueue<SentMessage> delayed = new PriorityQueue<>(Comparator.comparingLong(SentMessage::due));
    private final List<String> listeners = new ArrayList<>();
    private int stepsUntilCrash = -1;
    private String abandoned;

    final Set<String> queues = new HashSet<>(QueueNames.SHARED);
    final List<SentMessage> published = new ArrayList<>();
    /** What the broker says of each queue that is not served. */
    final Map<String, QueueState> states = new HashMap<>();

    long now = Instant.parse("2026-01-01T00:00:00Z").toEpochMilli();
    Random random = new Random(1);
    int duplicatesLeft;
    int crashesLeft;

    /** The next process to publish to this queue crashes instead. */
    String crashBeforePublishingTo;

    /** The next message to be published stays in its queue for this long. */
    long delayNextMessage;

    int maxMessageBytes = Integer.MAX_VALUE;

    Runnable beforeDelivery = () -> {};

    /** What becomes of each message on its way to a consumer. */
    UnaryOperator<SentMessage> inTransit = UnaryOperator.identity();

    /** The messages that wait to be delivered, and the failed records. */
    List<SentMessage> held() {
        Stream<SentMessage> failed =
                published.stream().filter(sent -> sent.queue().equals(QueueNames.FAILED));
        return Stream.of(ready.stream(), delayed.stream(), failed)
                .flatMap(each -> each)
                .toList();
    }

    void put(SentMessage sent) {
        published.add(sent);
        if (sent.due() > now) {
            delayed.add(sent);
        } else if (consumers.containsKey(sent.queue())) {
            ready.add(sent);
        }
    }

    /** Delivers until nothing is left that is due within this time. */
    void runFor(Duration time) {
        long end = now + time.toMillis();
        for (int deliveries = 0; deliveries < 1_000_000; deliveries++) {
            if (!ready.isEmpty()) {
                beforeDelivery.run();
                Collections.swap(ready, random.nextInt(ready.size()), ready.size() - 1);
                deliver(inTransit.apply(ready.remove(ready.size() - 1)));
            } else if (!delayed.isEmpty() && delayed.peek().due() <= end) {
                now = Math.max(now, delayed.peek().due());
                ready.add(delayed.remove());
            } else {
                now = Math.max(now, end);
                return;
            }
        }
        throw new AssertionError("Messages are looping");
    }

    /** Ends the process that is at work. */
    void crash() {
        crashed = true;
    }

    /** Ends the process that is at work, and leaves the runs in that service's queue there for good. */
    void crashForGood(String service) {
        crashed = true;
        abandoned = QueueNames.of(service);
        states.put(abandoned, QueueState.UNATTENDED);
    }

    /** Marks a point at which the process may crash, and tells whether it is still alive. */
    boolean alive() {
        crashed |= stepsUntilCrash-- == 0;
        return !crashed;
    }

    private void deliver(SentMessage sent) {
        // A real broker gives a timer to any service.
        if (sent.queue().equals(abandoned)
                && !Json.read(sent.message().body()).at("/cookbook/_run").has("timer")) {
            return;
        }
        if (duplicatesLeft > 0 && random.nextInt(6) == 0) {
            duplicatesLeft--;
            ready.add(sent);
        }
        stepsUntilCrash = crashesLeft > 0 && random.nextInt(4) == 0 ? random.nextInt(6) : -1;
        List<Consumer<Delivery>> receivers = consumers.get(sent.queue());
        Handed delivery = new Handed(sent);
        receivers.get(random.nextInt(receivers.size())).accept(delivery);
        if (crashed) {
            crashesLeft--;
            ready.add(new SentMessage(sent.queue(), sent.message(), 0, 1, true));
        } else {
            assertThat(delivery.settled).as("the delivery is settled once").isEqualTo(1);
        }
        crashed = false;
        stepsUntilCrash = -1;
    }

    @Override
    public long millis() {
        return now;
    }

    Broker brokerFor(String service) {
        queues.add(QueueNames.of(service));
        return new Connection(service);
    }

    private final class Handed implements Delivery {

        private final SentMessage sent;
        private int settled;

        Handed(SentMessage sent) {
            this.sent = sent;
        }

        @Override
        public BrokerMessage message() {
            return sent.message();
        }

        @Override
        public boolean begin() {
            return true;
        }

        @Override
        public int crashes() {
            return sent.crashes();
        }

        @Override
        public void acknowledge() {
            settled += alive() ? 1 : 0;
        }

        @Override
        public void retryLater() {
            if (alive()) {
                settled++;
                delayed.add(new SentMessage(sent.queue(), sent.message(), now + 1000, sent.crashes(), true));
            }
        }

        @Override
        public boolean repeated() {
            return sent.repeated();
        }
    }

    private final class Connection extends EngineOnlyBroker {

        private final String service;

        Connection(String service) {
            this.service = service;
        }

        @Override
        public CompletableFuture<Void> publish(String queue, BrokerMessage message) {
            long due = now + delayNextMessage;
            delayNextMessage = 0;
            return send(new SentMessage(queue, message, due, 0, false));
        }

        @Override
        public CompletableFuture<Void> publishAt(Instant due, BrokerMessage message) {
            return send(new SentMessage(QueueNames.of(service), message, due.toEpochMilli(), 0, false));
        }

        private CompletableFuture<Void> send(SentMessage sent) {
            if (sent.queue().equals(crashBeforePublishingTo)) {
                crashBeforePublishingTo = null;
                crashed = true;
            }
            if (!alive()) {
                return CompletableFuture.failedFuture(new BrokerException("crashed"));
            }
            if (!queues.contains(sent.queue())) {
                return CompletableFuture.failedFuture(new UnroutableException(sent.queue()));
            }
            put(sent);
            return CompletableFuture.completedFuture(null);
        }

        @Override
        public void consume(String queue, Consumer<Delivery> receiver) {
            consumers.computeIfAbsent(queue, name -> new ArrayList<>()).add(receiver);
        }

        @Override
        public CompletableFuture<Void> broadcast(String exchange, BrokerMessage message) {
            if (!alive()) {
                return CompletableFuture.failedFuture(new BrokerException("crashed"));
            }
            // Each listener hears of it at a time of its own.
            listeners.forEach(queue -> ready.add(new SentMessage(queue, message, now, 0, false)));
            return CompletableFuture.completedFuture(null);
        }

        @Override
        public void listen(String exchange, Runnable onListening, Consumer<BrokerMessage> receiver) {
            String queue = exchange + "." + listeners.size();
            listeners.add(queue);
            consume(queue, delivery -> {
                receiver.accept(delivery.message());
                delivery.acknowledge();
            });
            onListening.run();
        }

        @Override
        public CompletableFuture<QueueState> inspect(String queue) {
            return CompletableFuture.completedFuture(states.getOrDefault(queue, QueueState.SERVED));
        }

        @Override
        public int maxMessageBytes() {
            return maxMessageBytes;
        }
    }
}
