package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.support.DaemonThreads;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The threads that hops run on. Handlers never run on a broker's thread. */
public final class WorkerPool {

    /** A message that has seen this many consumers end runs alone, so that one more end is surely its own doing. */
    static final int CRASHES_TO_RUN_ALONE = 3;

    private static final Logger log = LoggerFactory.getLogger(WorkerPool.class);
    private static final int FOLLOW_UP_THREADS = 4;
    private static final int ASIDE_THREADS = 8;
    private static final long SOLITUDE_WAIT_SECONDS = 60;
    private static final int MAX_UNCONFIRMED_LANES = 1000;
    private static final long LANES_WAIT_SECONDS = 600;

    private final ExecutorService threads;
    private final Executor handlers;
    private final ExecutorService followUps;
    private final ExecutorService asides;
    private final ReentrantReadWriteLock solitude = new ReentrantReadWriteLock();
    private final Semaphore unconfirmedLanes = new Semaphore(MAX_UNCONFIRMED_LANES, true);
    private final AtomicInteger unsettled = new AtomicInteger();

    WorkerPool(int concurrency) {
        this(concurrency, null);
    }

    /**
     * @param virtualThreads makes the threads that call handlers, or is null for platform threads. Timeouts and signals
     *     always have platform threads, so that they go on when handlers hold every carrier
     */
    public WorkerPool(int concurrency, @Nullable ThreadFactory virtualThreads) {
        this.threads = Executors.newCachedThreadPool(DaemonThreads.numbered("wrapper-worker-"));
        this.handlers = virtualThreads != null
                ? new ThreadPerTaskExecutor(virtualThreads, concurrency)
                : new AdaptiveExecutor(
                        threads, concurrency, Runtime.getRuntime().availableProcessors());
        this.followUps = Executors.newFixedThreadPool(FOLLOW_UP_THREADS, DaemonThreads.numbered("wrapper-follow-up-"));
        this.asides = Executors.newFixedThreadPool(ASIDE_THREADS, DaemonThreads.numbered("wrapper-signal-"));
    }

    /** Workers on the given executors, in place of threads of their own. */
    public WorkerPool(ExecutorService handlers, ExecutorService followUps, ExecutorService asides) {
        this.threads = handlers;
        this.asides = asides;
        this.handlers = handlers;
        this.followUps = followUps;
    }

    /** Runs the work when a worker is free, if the delivery is still ours by then. It must lead to {@link #settled}. */
    void take(Delivery delivery, Runnable work) {
        handlers.execute(() -> {
            unsettled.incrementAndGet();
            if (!delivery.begin()) {
                settled();
                return;
            }
            Lock lock = lock(delivery.crashes() == CRASHES_TO_RUN_ALONE);
            try {
                work.run();
            } finally {
                lock.unlock();
            }
        });
    }

    private Lock lock(boolean alone) {
        try {
            // The wait is bounded, since a handler that ignores its timeout may never let go.
            // An executor that runs work inside other work would have the thread wait for itself.
            if (alone
                    && solitude.getReadHoldCount() == 0
                    && solitude.writeLock().tryLock(SOLITUDE_WAIT_SECONDS, TimeUnit.SECONDS)) {
                return solitude.writeLock();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        Lock shared = solitude.readLock();
        shared.lock();
        return shared;
    }

    /** Runs work that calls no handler. It has threads of its own, so that it goes on when every handler is stuck. */
    void followUp(Runnable work) {
        followUps.execute(work);
    }

    /** As {@link #take}, for a signal or a cancellation, which must not queue behind handlers. */
    void takeAside(Delivery delivery, Runnable work) {
        asides.execute(() -> {
            unsettled.incrementAndGet();
            if (delivery.begin()) {
                work.run();
            } else {
                settled();
            }
        });
    }

    /** Runs work on the store that no delivery waits for. At shutdown it is dropped. */
    void aside(Runnable work) {
        try {
            asides.execute(work);
        } catch (RejectedExecutionException e) {
            log.debug("Work on the store was dropped at shutdown");
        }
    }

    /** Waits for room for the messages of that many lanes, though not for ever. Gives what must be released. */
    int reserveLanes(int lanes) {
        int wanted = Math.min(lanes, MAX_UNCONFIRMED_LANES);
        try {
            return unconfirmedLanes.tryAcquire(wanted, LANES_WAIT_SECONDS, TimeUnit.SECONDS) ? wanted : 0;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return 0;
        }
    }

    void releaseLanes(int lanes) {
        if (lanes > 0) {
            unconfirmedLanes.release(lanes);
        }
    }

    void settled() {
        unsettled.decrementAndGet();
    }

    void drain(Duration timeout) {
        long end = System.nanoTime() + timeout.toNanos();
        while (unsettled.get() > 0 && System.nanoTime() - end < 0) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
        }
        if (unsettled.get() > 0) {
            log.warn(
                    "{} messages were unfinished after wrapper.shutdown-timeout ({}). The broker will deliver them again",
                    unsettled.get(),
                    timeout);
        }
        threads.shutdown();
        followUps.shutdown();
        asides.shutdown();
    }
}
