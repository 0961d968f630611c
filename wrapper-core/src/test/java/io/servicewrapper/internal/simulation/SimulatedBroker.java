package io.servicewrapper.internal.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.engine.EngineOnlyBroker;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerException;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.QueueState;
import io.servicewrapper.internal.port.UnroutableException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A broker that keeps no order, and delivers at least once. */
final class SimulatedBroker {
    /** One more would have the engine refuse the message unread, which is no fault of copies. */
    private static final int MOST_CRASHES = 4;

    private record Queued(String queue, BrokerMessage message, int crashes, boolean repeated) {}

    private record Subscriber(SimulatedInstance instance, Consumer<Delivery> receiver) {}

    private final SimulatedSystem system;
    private final Map<String, List<Subscriber>> subscribers = new HashMap<>();
    private final List<Consumer<BrokerMessage>> listeners = new ArrayList<>();
    private final List<Unsettled> unsettled = new ArrayList<>();
    private final Map<String, Integer> depths = new HashMap<>();
    private Consumer<BrokerMessage> recordReader = record -> {};
    private Consumer<BrokerMessage> dispatcher;

    SimulatedBroker(SimulatedSystem system) {
        this.system = system;
    }

    void onRecord(Consumer<BrokerMessage> reader) {
        recordReader = reader;
    }

    /** Makes the queue for requests for delivery. */
    void onRequest(Consumer<BrokerMessage> reader) {
        dispatcher = reader;
    }

    Broker connect(SimulatedInstance instance) {
        return new Connection(instance);
    }

    void send(String queue, BrokerMessage message, long delay) {
        if (QueueNames.holdsRecords(queue)) {
            recordReader.accept(message);
            return;
        }
        Queued queued = new Queued(queue, message, 0, false);
        enqueue(queued, delay);
        if (system.faults.strikes(SimulatedFault.DUPLICATE, 4)) {
            system.history.note(() -> "a message on " + queue + " is doubled");
            enqueue(queued, delay + system.oneOf(List.of(0, 0, 0, 30, 1500, 9000)));
        }
    }

    /** Requeues all that the instance holds. */
    void takeBack(SimulatedInstance instance, int crashes) {
        for (Unsettled each : List.copyOf(unsettled)) {
            if (each.holder == instance) {
                each.requeue(crashes, system.oneOf(List.of(0, 1000)));
            }
        }
    }

    private void enqueue(Queued queued, long delay) {
        long latency = system.random.nextInt(system.faults.strikes(SimulatedFault.SLOW_QUEUE, 6) ? 12_000 : 10);
        depths.merge(queued.queue(), 1, Integer::sum);
        system.scheduler.after(delay + latency, () -> !free(queued.queue()).isEmpty(), () -> deliver(queued));
    }

    private List<Subscriber> free(String queue) {
        List<Subscriber> free = new ArrayList<>(subscribers.get(queue));
        free.removeIf(each -> !each.instance().isFree());
        return free;
    }

    private void deliver(Queued queued) {
        depths.merge(queued.queue(), -1, Integer::sum);
        Subscriber subscriber = system.oneOf(free(queued.queue()));
        Unsettled delivery = new Unsettled(queued, subscriber.instance());
        unsettled.add(delivery);
        system.history.redelivered |= queued.repeated();
        if (Boolean.getBoolean("puts")) {
            system.history.note(() -> subscriber.instance().name
                    + (queued.repeated() ? " takes again " : " takes ")
                    + new String(queued.message().body(), UTF_8));
        }
        subscriber.instance().work(() -> subscriber.receiver().accept(delivery));
    }

    private final class Unsettled implements Delivery {
        private final Queued queued;
        private final SimulatedInstance holder;

        Unsettled(Queued queued, SimulatedInstance holder) {
            this.queued = queued;
            this.holder = holder;
        }

        void requeue(int crashes, long delay) {
            if (unsettled.remove(this)) {
                int all = Math.min(MOST_CRASHES, queued.crashes() + crashes);
                enqueue(new Queued(queued.queue(), queued.message(), all, true), delay);
            }
        }

        @Override
        public BrokerMessage message() {
            return queued.message();
        }

        @Override
        public boolean begin() {
            return true;
        }

        @Override
        public int crashes() {
            return queued.crashes();
        }

        @Override
        public void acknowledge() {
            if (holder.reachesPort()) {
                unsettled.remove(this);
            }
        }

        @Override
        public void retryLater() {
            requeue(0, 1000);
        }

        @Override
        public boolean repeated() {
            return queued.repeated();
        }
    }

    private final class Connection extends EngineOnlyBroker {
        private final SimulatedInstance instance;

        Connection(SimulatedInstance instance) {
            this.instance = instance;
        }

        private CompletableFuture<Void> confirming(Runnable sending) {
            if (!instance.reachesPort()) {
                return CompletableFuture.failedFuture(new BrokerException("The process has ended"));
            }
            sending.run();
            if (system.faults.strikes(SimulatedFault.LOST_CONFIRM, 10)) {
                system.history.note(() -> instance.name + " loses a confirm");
                return CompletableFuture.failedFuture(new BrokerException("The confirm was lost"));
            }
            return CompletableFuture.completedFuture(null);
        }

        @Override
        public CompletableFuture<Void> publish(String queue, BrokerMessage message) {
            if (queue.equals(QueueNames.DELIVERY_REQUESTED) && dispatcher != null) {
                return confirming(() -> dispatcher.accept(message));
            }
            return QueueNames.holdsRecords(queue) || subscribers.containsKey(queue)
                    ? confirming(() -> send(queue, message, 0))
                    : CompletableFuture.failedFuture(new UnroutableException(queue));
        }

        @Override
        public CompletableFuture<Void> publishAt(Instant due, BrokerMessage message) {
            return confirming(
                    () -> send(QueueNames.DUE, message, Math.max(0, due.toEpochMilli() - system.scheduler.millis())));
        }

        @Override
        public CompletableFuture<Void> broadcast(String exchange, BrokerMessage message) {
            // Each instance hears of it at a time of its own.
            return confirming(() -> listeners.forEach(listener -> system.scheduler.after(
                    system.random.nextInt(system.oneOf(List.of(10, 10, 2000))), () -> listener.accept(message))));
        }

        @Override
        public void consume(String queue, Consumer<Delivery> receiver) {
            subscribers.computeIfAbsent(queue, name -> new ArrayList<>()).add(new Subscriber(instance, receiver));
        }

        @Override
        public void listen(String exchange, Runnable onListening, Consumer<BrokerMessage> receiver) {
            listeners.add(receiver);
            onListening.run();
        }

        @Override
        public CompletableFuture<QueueState> inspect(String queue) {
            QueueState state = QueueState.MISSING;
            if (subscribers.containsKey(queue)) {
                boolean served = subscribers.get(queue).stream()
                        .anyMatch(each -> each.instance().isAlive());
                state = served
                        ? QueueState.SERVED
                        : depths.getOrDefault(queue, 0) > 0 ? QueueState.UNATTENDED : QueueState.IDLE;
            }
            return CompletableFuture.completedFuture(state);
        }

        @Override
        public int maxMessageBytes() {
            return Integer.MAX_VALUE;
        }
    }
}
