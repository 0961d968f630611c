package io.servicewrapper.internal.operation;

import io.servicewrapper.internal.support.DaemonThreads;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Interrupts threads that pass their deadline. The watched work stays on its own thread, and one scan covers all
 * watches, so that a step costs neither a hand-off nor a timer.
 */
public final class TimeoutWatchdog implements AutoCloseable {

    private static final Logger log = LoggerFactory.getLogger(TimeoutWatchdog.class);
    private static final long SCAN_MILLIS = 20;

    private final Set<Watch> watches = ConcurrentHashMap.newKeySet();
    private final AtomicInteger overdue = new AtomicInteger();
    private final Thread scanner = DaemonThreads.thread("wrapper-watchdog", this::scan);
    private final LongSupplier nanoTime;

    /** A watchdog that goes by real time, with a thread of its own. */
    public TimeoutWatchdog() {
        this(System::nanoTime);
        scanner.start();
    }

    /** A watchdog on another clock, whose owner calls {@link #expireDue} as that clock moves. */
    public TimeoutWatchdog(LongSupplier nanoTime) {
        this.nanoTime = nanoTime;
    }

    /**
     * Watches the current thread until {@link Watch#finish}.
     *
     * @param onTimeout runs on the watchdog's thread if the time runs out first, and must not block
     */
    public Watch watch(long millis, Runnable onTimeout) {
        Watch watch = new Watch(millis, onTimeout);
        watches.add(watch);
        return watch;
    }

    /** The threads that were interrupted at their deadline and are still at work. */
    public int overdue() {
        return overdue.get();
    }

    private void scan() {
        Runnable round = DaemonThreads.surviving(this::expireDue);
        while (!Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(SCAN_MILLIS));
            round.run();
        }
    }

    /** Acts on every watch whose time has run out. */
    public void expireDue() {
        long now = nanoTime.getAsLong();
        for (Watch watch : watches) {
            try {
                if (now - watch.deadline >= 0 && watch.expire()) {
                    watch.onTimeout.run();
                }
            } catch (RuntimeException e) {
                log.error("A timeout could not be acted on", e);
            }
        }
    }

    @Override
    public void close() {
        scanner.interrupt();
    }

    /** One piece of work with a deadline. */
    public final class Watch {

        private final Thread thread = Thread.currentThread();
        private final long deadline;
        private final Runnable onTimeout;
        private boolean settled;

        private Watch(long millis, Runnable onTimeout) {
            this.deadline = nanoTime.getAsLong() + TimeUnit.MILLISECONDS.toNanos(millis);
            this.onTimeout = onTimeout;
        }

        /** Ends the watch, once, on the watched thread. Returns false if the time had run out. */
        public synchronized boolean finish() {
            watches.remove(this);
            Thread.interrupted();
            if (settled) {
                overdue.decrementAndGet();
                return false;
            }
            settled = true;
            return true;
        }

        private synchronized boolean expire() {
            if (settled) {
                return false;
            }
            settled = true;
            watches.remove(this);
            overdue.incrementAndGet();
            thread.interrupt();
            return true;
        }
    }
}
