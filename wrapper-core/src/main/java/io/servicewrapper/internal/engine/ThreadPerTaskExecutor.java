package io.servicewrapper.internal.engine;

import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;

/**
 * Gives each task a new thread, and lets up to a limit run at once. It is for virtual threads, which cost little while they
 * wait for their turn. {@link AdaptiveExecutor} does not suit them: {@code ThreadMXBean} cannot see them, and its monitor
 * would hold up their carriers before Java 24.
 */
final class ThreadPerTaskExecutor implements Executor {

    private final ThreadFactory threads;
    private final Semaphore turns;

    ThreadPerTaskExecutor(ThreadFactory threads, int limit) {
        this.threads = threads;
        this.turns = new Semaphore(limit, true);
    }

    @Override
    public void execute(Runnable task) {
        threads.newThread(() -> {
                    turns.acquireUninterruptibly();
                    try {
                        task.run();
                    } finally {
                        turns.release();
                    }
                })
                .start();
    }
}
