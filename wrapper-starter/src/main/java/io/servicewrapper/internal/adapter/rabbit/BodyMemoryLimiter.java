package io.servicewrapper.internal.adapter.rabbit;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/**
 * Keeps the bodies that one subscription holds within the budget that all share. A delivery that does not fit is
 * dropped from memory but stays unsettled, which uses up its credit, and is requeued once there is room.
 */
final class BodyMemoryLimiter {

    /** Then it is requeued even without room, for other instances and to stay clear of the consumer timeout. */
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(30);

    private final long budget;
    private final AtomicLong heldByAll;
    private final AtomicLong heldHere = new AtomicLong();
    private final Queue<Dropped> dropped = new ConcurrentLinkedQueue<>();

    private final MessageFingerprintSet innocent = new MessageFingerprintSet();

    BodyMemoryLimiter(long budget, AtomicLong heldByAll) {
        this.budget = budget;
        this.heldByAll = heldByAll;
    }

    /** One message is always admitted, whatever its size. */
    boolean admit(long tag, byte[] body, boolean suspect) {
        if (hasRoomFor(body.length)) {
            hold(body.length);
            return true;
        }
        if (!suspect) {
            innocent.add(body);
        }
        dropped.add(new Dropped(tag, body.length, System.nanoTime()));
        return false;
    }

    /** Counts a body whether or not it fits. */
    void hold(int bytes) {
        heldHere.addAndGet(bytes);
        heldByAll.addAndGet(bytes);
    }

    void release(int bytes) {
        heldHere.addAndGet(-bytes);
        heldByAll.addAndGet(-bytes);
    }

    /** Whether a message is flagged as redelivered because it was dropped here, and not because of a crash. */
    boolean explainsRedelivery(byte[] body) {
        return innocent.take(body);
    }

    void requeueDropped(boolean all, LongConsumer requeue) {
        for (Dropped next = dropped.peek(); next != null; next = dropped.peek()) {
            if (!all && !hasRoomFor(next.bytes()) && System.nanoTime() - next.since() < PATIENCE_NANOS) {
                return;
            }
            requeue.accept(dropped.remove().tag());
        }
    }

    private boolean hasRoomFor(int bytes) {
        return heldHere.get() == 0 || heldByAll.get() + bytes <= budget;
    }

    private record Dropped(long tag, int bytes, long since) {}
}
