package io.servicewrapper.internal.adapter.rabbit;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** The adapter's threads and waits. */
final class RabbitThreads {

    private RabbitThreads() {}

    static Thread daemon(String job, Runnable work) {
        var thread = new Thread(work, "wrapper-rabbit-" + job);
        thread.setDaemon(true);
        return thread;
    }

    /** Runs a task that does not block after a pause, on the JDK's timer thread. */
    static void later(Duration pause, Runnable task) {
        CompletableFuture.delayedExecutor(pause.toNanos(), TimeUnit.NANOSECONDS, Runnable::run)
                .execute(task);
    }

    /** Returns once the condition holds or the time is up. */
    static void awaitAtMost(Duration limit, BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean() && System.nanoTime() - start < limit.toNanos()) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
        }
    }

    static void join(Thread thread, Duration limit) {
        try {
            thread.join(limit.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
