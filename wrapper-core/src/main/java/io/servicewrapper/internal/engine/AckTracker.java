package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.UnroutableException;
import io.servicewrapper.spi.StorageException;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Acknowledges a delivery only after every successor is confirmed, so that a crash repeats work but loses none. */
final class AckTracker {

    private static final Logger log = LoggerFactory.getLogger(AckTracker.class);
    private static final int LANES_WITHOUT_RESERVATION = 8;

    private final WorkerPool workers;
    private final EngineObserver observer;
    private final Delivery delivery;
    private final AtomicInteger open = new AtomicInteger(1);
    private final Queue<Runnable> afterwards = new ConcurrentLinkedQueue<>();
    private final AtomicInteger reservedLanes = new AtomicInteger();
    private volatile boolean again;

    /** Starts with one hold, which is the caller's. */
    AckTracker(WorkerPool workers, EngineObserver observer, Delivery delivery) {
        this.workers = workers;
        this.observer = observer;
        this.delivery = delivery;
    }

    void hold() {
        open.incrementAndGet();
    }

    /**
     * The messages of a fan-out stay in memory until the broker has confirmed them, so only so many are made at once. A
     * delivery waits only for its first share, since it would otherwise wait for itself.
     */
    void reserveLanes(int lanes) {
        if (lanes > LANES_WITHOUT_RESERVATION && reservedLanes.get() == 0) {
            reservedLanes.addAndGet(workers.reserveLanes(lanes));
        }
    }

    /** Has the message come again, in place of its acknowledgement. */
    void retryLater() {
        again = true;
    }

    /** Tidies the store once every successor is confirmed. What this misses, the sweep removes. */
    void afterwards(Runnable tidy) {
        afterwards.add(() -> {
            try {
                tidy.run();
            } catch (StorageException e) {
                log.debug("Run state is left for the sweep: {}", e.getMessage());
            }
        });
    }

    void release() {
        if (open.decrementAndGet() > 0) {
            return;
        }
        workers.releaseLanes(reservedLanes.getAndSet(0));
        if (again) {
            delivery.retryLater();
        } else {
            delivery.acknowledge();
            observer.messageProcessed();
            afterwards.forEach(workers::aside);
        }
        workers.settled();
    }

    /**
     * Holds the acknowledgement until the broker has answered.
     *
     * @param onUnroutable takes over a hold if there is no such queue. Without it, the message comes again
     */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback deals with both outcomes.
    void await(CompletableFuture<Void> confirm, Runnable onConfirmed, @Nullable Runnable onUnroutable) {
        hold();
        confirm.whenComplete((confirmed, error) -> {
            Throwable cause = error instanceof CompletionException ? error.getCause() : error;
            if (cause instanceof UnroutableException && onUnroutable != null) {
                onUnroutable.run();
                return;
            }
            if (error == null) {
                onConfirmed.run();
            } else {
                retryLater();
            }
            release();
        });
    }
}
