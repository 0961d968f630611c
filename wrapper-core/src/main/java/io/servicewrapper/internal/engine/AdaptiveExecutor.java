package io.servicewrapper.internal.engine;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks in order of arrival, up to a limit at once, on as few threads as keep the cores busy. A plain pool wakes
 * all its threads for a backlog of quick tasks, and they take the cores from the connections and the compiler. Here a
 * thread is added only while those at work are blocked or slow.
 */
final class AdaptiveExecutor implements Executor {

    private static final long REVIEW_NANOS = Duration.ofMillis(1).toNanos();
    /** While the cores stay busy, reviews grow this rare, since each takes time from the work. */
    private static final long LONGEST_REVIEW_NANOS = Duration.ofMillis(16).toNanos();
    /** A task that computes for longer holds up no other. */
    private static final long SLOW_NANOS = Duration.ofMillis(25).toNanos();

    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

    private final ExecutorService threads;
    private final int limit;
    private final int cores;
    private final Set<Worker> members = ConcurrentHashMap.newKeySet();

    // All guarded by this. While tasks wait, the pool is at its limit or under review.
    private final Queue<Runnable> tasks = new ArrayDeque<>();
    private int size;
    private boolean underReview;

    /** @param threads must give each piece of work a thread at once */
    AdaptiveExecutor(ExecutorService threads, int limit, int cores) {
        this.threads = threads;
        this.limit = limit;
        this.cores = Math.min(cores, limit);
    }

    @Override
    public synchronized void execute(Runnable task) {
        tasks.add(task);
        if (size < cores) {
            grow(1);
        } else if (size < limit && !underReview) {
            threads.execute(this::review);
            underReview = true;
        }
    }

    private synchronized void grow(int wanted) {
        for (int left = Math.min(wanted, tasks.size()); left > 0 && size < limit; left--) {
            threads.execute(this::work);
            size++;
        }
    }

    private void work() {
        Worker member = new Worker();
        members.add(member);
        for (Runnable task = next(member); task != null; task = next(member)) {
            member.since = System.nanoTime();
            try {
                task.run();
            } catch (Throwable e) {
                Thread.currentThread().getUncaughtExceptionHandler().uncaughtException(Thread.currentThread(), e);
            }
            Thread.interrupted();
        }
    }

    private synchronized @Nullable Runnable next(Worker member) {
        Runnable task = tasks.poll();
        if (task == null) {
            members.remove(member);
            size--;
        }
        return task;
    }

    /** The pool doubles with each review at which a core has nothing of ours to do. */
    private void review() {
        long pause = REVIEW_NANOS;
        while (needsReview()) {
            try {
                int held = held();
                synchronized (this) {
                    grow(size - held < cores ? held : 0);
                }
                pause = held > 0 ? REVIEW_NANOS : Math.min(2 * pause, LONGEST_REVIEW_NANOS);
            } catch (OutOfMemoryError e) {
                // Those at work go on, and the next review tries again.
            }
            LockSupport.parkNanos(pause);
        }
    }

    private synchronized boolean needsReview() {
        underReview = !tasks.isEmpty() && size < limit && !threads.isShutdown();
        return underReview;
    }

    /** How many members are slow, wait, or are in native code, which is where a thread waits for a socket or a file. */
    private int held() {
        long now = System.nanoTime();
        int held = 0;
        for (Worker member : members) {
            held += now - member.since >= SLOW_NANOS || !isComputing(THREADS.getThreadInfo(member.threadId)) ? 1 : 0;
        }
        return held;
    }

    private static boolean isComputing(@Nullable ThreadInfo thread) {
        return thread != null && thread.getThreadState() == Thread.State.RUNNABLE && !thread.isInNative();
    }

    private static final class Worker {
        final long threadId = Thread.currentThread().getId();
        volatile long since = System.nanoTime();
    }
}
