package io.servicewrapper.internal.testkit;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The queues of all services in a test. Messages take turns in the order in which they were sent, so that calls have the
 * same order each time, and it is known exactly when nothing is left to do. Receivers never block, so they are called
 * under the lock.
 */
final class TestBroker {

    private record QueuedMessage(String queue, BrokerMessage message, boolean repeated) {}

    private record Delayed(Instant due, long number, QueuedMessage queued) {}

    private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

    /** The test's time, which stands still until it is moved. */
    private volatile Instant now = Instant.now();

    private final Clock clock = ((InstantSource) () -> now).withZone(ZoneOffset.UTC);

    // All guarded by this. The Workflows bean opens its reply queue once, so those outlive a test.
    private final Map<String, Consumer<BrokerMessage>> replyQueues = new HashMap<>();
    private final Map<String, Consumer<Delivery>> receivers = new HashMap<>();
    private final Map<String, List<Consumer<BrokerMessage>>> listeners = new HashMap<>();
    private final Queue<QueuedMessage> work = new ArrayDeque<>();
    private final Queue<QueuedMessage> signals = new ArrayDeque<>();
    private final Queue<Delayed> delayed =
            new PriorityQueue<>(Comparator.comparing(Delayed::due).thenComparingLong(Delayed::number));
    private final Set<Held> held = new HashSet<>();
    private final Map<String, Optional<BrokerMessage>> records = new LinkedHashMap<>();
    private long delays;

    Clock clock() {
        return clock;
    }

    synchronized void reset() {
        List.of(work, signals, delayed, held).forEach(Collection::clear);
        List.of(receivers, listeners, records).forEach(Map::clear);
        now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        notifyAll();
    }

    /** Returns false if there is no such queue. */
    synchronized boolean publish(String queue, BrokerMessage message) {
        Consumer<BrokerMessage> reply = replyQueues.get(queue);
        if (reply != null) {
            reply.accept(message);
        } else if (QueueNames.holdsRecords(queue)) {
            records.put(workflowId(message), Optional.of(message));
        } else if (receivers.containsKey(queue) || QueueNames.SHARED.contains(queue)) {
            if (queue.equals(QueueNames.INIT)) {
                begin(message);
            }
            enqueue(new QueuedMessage(queue, message, false));
        } else {
            return false;
        }
        return true;
    }

    synchronized void publishAt(Instant due, String queue, BrokerMessage message) {
        delay(due, new QueuedMessage(queue, message, false));
    }

    synchronized void consume(String queue, Consumer<Delivery> receiver) {
        receivers.put(queue, receiver);
        dispatch();
    }

    synchronized void stopConsuming(String queue, Consumer<Delivery> receiver) {
        receivers.remove(queue, receiver);
    }

    synchronized void listen(String exchange, Consumer<BrokerMessage> receiver) {
        listeners.computeIfAbsent(exchange, name -> new ArrayList<>()).add(receiver);
    }

    synchronized void broadcast(String exchange, BrokerMessage message) {
        listeners.getOrDefault(exchange, List.of()).forEach(receiver -> receiver.accept(message));
    }

    synchronized String openReplyQueue(Consumer<BrokerMessage> receiver) {
        String name = QueueNames.REPLY_PREFIX + replyQueues.size();
        replyQueues.put(name, receiver);
        return name;
    }

    /** It needs no time limit of its own, since every handler has one. */
    synchronized void awaitIdle() {
        try {
            while (!held.isEmpty()) {
                wait();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("The test was interrupted while a step was running", e);
        }
    }

    /** Moves the clock to the next delayed message and sends it. If none is due by the limit, nothing moves. */
    synchronized boolean sendNextDue(Instant limit) {
        Delayed next = delayed.peek();
        if (next == null || next.due().isAfter(limit)) {
            return false;
        }
        delayed.remove();
        now = next.due();
        enqueue(next.queued());
        return true;
    }

    synchronized boolean hasDelayed() {
        return !delayed.isEmpty();
    }

    void moveClock(Instant time) {
        now = time;
    }

    /** The ids of all runs, oldest first. */
    synchronized List<String> runs() {
        return List.copyOf(records.keySet());
    }

    synchronized Optional<BrokerMessage> record(String workflowId) {
        return records.getOrDefault(workflowId, Optional.empty());
    }

    /** The messages of this run that are held until a later time, the soonest first. */
    synchronized List<BrokerMessage> delayed(String workflowId) {
        return delayed.stream()
                .sorted(Comparator.comparing(Delayed::due))
                .map(each -> each.queued().message())
                .filter(message -> workflowId(message).equals(workflowId))
                .toList();
    }

    private void begin(BrokerMessage message) {
        records.put(workflowId(message), Optional.empty());
        if (message.replyTo() != null) {
            // A running handler may be waiting for this run's record, so the run must not queue behind that handler.
            held.forEach(delivery -> delivery.hasTurn = false);
        }
    }

    private void delay(Instant due, QueuedMessage queued) {
        if (due.isAfter(now)) {
            delayed.add(new Delayed(due, delays++, queued));
        } else {
            enqueue(queued);
        }
    }

    private void enqueue(QueuedMessage queued) {
        (queued.queue().equals(QueueNames.SIGNAL) ? signals : work).add(queued);
        dispatch();
    }

    /** Signals and cancellations go first, and do not wait for a handler, which may be looking out for them. */
    private void dispatch() {
        if (held.stream().noneMatch(delivery -> delivery.queued.queue().equals(QueueNames.SIGNAL))) {
            deliverNext(signals);
        }
        if (held.stream().noneMatch(delivery -> delivery.hasTurn)) {
            deliverNext(work);
        }
    }

    private void deliverNext(Queue<QueuedMessage> messages) {
        QueuedMessage next = messages.peek();
        Consumer<Delivery> receiver = next == null ? null : receivers.get(next.queue());
        if (receiver != null) {
            Held delivery = new Held(messages.remove());
            held.add(delivery);
            receiver.accept(delivery);
        }
    }

    private synchronized void release(Held delivery, boolean again) {
        if (held.remove(delivery) && again) {
            QueuedMessage queued = delivery.queued;
            delay(now.plus(RETRY_PAUSE), new QueuedMessage(queued.queue(), queued.message(), true));
        }
        dispatch();
        notifyAll();
    }

    private static String workflowId(BrokerMessage message) {
        return Json.read(message.body()).path("workflow_id").asString("");
    }

    private final class Held implements Delivery {

        private final QueuedMessage queued;
        private boolean hasTurn = true;

        Held(QueuedMessage queued) {
            this.queued = queued;
        }

        @Override
        public BrokerMessage message() {
            return queued.message();
        }

        @Override
        public boolean begin() {
            synchronized (TestBroker.this) {
                return held.contains(this);
            }
        }

        @Override
        public int crashes() {
            return 0;
        }

        @Override
        public void acknowledge() {
            release(this, false);
        }

        @Override
        public void retryLater() {
            release(this, true);
        }

        @Override
        public boolean repeated() {
            return queued.repeated();
        }
    }
}
