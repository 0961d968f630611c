package io.servicewrapper.internal.dev;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One queue in memory, with at most one receiver. */
final class EmbeddedQueue {

    private record Entry(BrokerMessage message, boolean repeated) {}

    private static final Logger log = LoggerFactory.getLogger(EmbeddedQueue.class);

    /** Often nobody reads the final records, and they must not fill the heap. */
    private static final int MAX_UNREAD = 1_000;

    private static final long MAX_UNREAD_BYTES = 16L << 20;

    private final boolean dropsUnread;
    private final int prefetch;
    private final Executor dispatcher;
    private final Consumer<Runnable> afterPause;

    // All guarded by this.
    private final Deque<Entry> ready = new ArrayDeque<>();
    private final Set<Held> held = new LinkedHashSet<>();
    private long readyBytes;
    private @Nullable Consumer<Delivery> receiver;

    EmbeddedQueue(boolean dropsUnread, int prefetch, Executor dispatcher, Consumer<Runnable> afterPause) {
        this.dropsUnread = dropsUnread;
        this.prefetch = prefetch;
        this.dispatcher = dispatcher;
        this.afterPause = afterPause;
    }

    void add(BrokerMessage message) {
        add(new Entry(message, false));
    }

    synchronized void consume(Consumer<Delivery> next) {
        receiver = next;
        dispatch();
    }

    synchronized void stopConsuming() {
        receiver = null;
        for (Held delivery : List.copyOf(held)) {
            if (!delivery.begun) {
                held.remove(delivery);
                add(delivery.entry);
            }
        }
    }

    synchronized int depth() {
        return ready.size();
    }

    private synchronized void add(Entry entry) {
        ready.add(entry);
        readyBytes += entry.message().body().length;
        while (dropsUnread
                && receiver == null
                && (ready.size() > MAX_UNREAD || (ready.size() > 1 && readyBytes > MAX_UNREAD_BYTES))) {
            takeOldest();
        }
        dispatch();
    }

    private Entry takeOldest() {
        Entry entry = ready.remove();
        readyBytes -= entry.message().body().length;
        return entry;
    }

    private void dispatch() {
        Consumer<Delivery> target = receiver;
        while (target != null && held.size() < prefetch && !ready.isEmpty()) {
            var delivery = new Held(takeOldest());
            held.add(delivery);
            dispatcher.execute(() -> offer(delivery, target));
        }
    }

    private static void offer(Delivery delivery, Consumer<Delivery> target) {
        try {
            target.accept(delivery);
        } catch (RuntimeException e) {
            log.warn("A receiver did not take a message, which will come again", e);
            delivery.retryLater();
        }
    }

    private synchronized boolean release(Held delivery) {
        boolean wasHeld = held.remove(delivery);
        dispatch();
        return wasHeld;
    }

    private final class Held implements Delivery {

        private final Entry entry;
        private boolean begun;

        Held(Entry entry) {
            this.entry = entry;
        }

        @Override
        public BrokerMessage message() {
            return entry.message();
        }

        @Override
        public boolean begin() {
            synchronized (EmbeddedQueue.this) {
                boolean ours = !begun && held.contains(this);
                begun = true;
                return ours;
            }
        }

        @Override
        public int crashes() {
            // A crash takes the queue with it.
            return 0;
        }

        @Override
        public void acknowledge() {
            release(this);
        }

        @Override
        public void retryLater() {
            if (release(this)) {
                afterPause.accept(() -> add(new Entry(entry.message(), true)));
            }
        }

        @Override
        public boolean repeated() {
            return entry.repeated();
        }
    }
}
