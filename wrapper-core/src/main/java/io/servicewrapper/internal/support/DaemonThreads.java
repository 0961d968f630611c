package io.servicewrapper.internal.support;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes threads that keep no process alive, and keeps them going. */
public final class DaemonThreads {

    private static final Logger log = LoggerFactory.getLogger(DaemonThreads.class);

    private DaemonThreads() {}

    /** A thread that has not been started. */
    public static Thread thread(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        return thread;
    }

    /** Threads that all have this name. */
    public static ThreadFactory named(String name) {
        return work -> thread(name, work);
    }

    /** Threads that are counted from 1, and that see the classes of the thread that calls this, as handlers expect. */
    public static ThreadFactory numbered(String prefix) {
        ClassLoader classes = Thread.currentThread().getContextClassLoader();
        AtomicInteger count = new AtomicInteger();
        return work -> {
            Thread thread = thread(prefix + count.incrementAndGet(), work);
            thread.setContextClassLoader(classes);
            return thread;
        };
    }

    /**
     * One round of a thread's repeated work, which logs whatever it throws. An {@code OutOfMemoryError} strikes any
     * thread that happens to allocate, and would otherwise end a loop or a schedule for good, unnoticed.
     */
    public static Runnable surviving(Runnable round) {
        return () -> {
            try {
                round.run();
            } catch (Throwable e) {
                report(e);
            }
        };
    }

    private static void report(Throwable failure) {
        try {
            log.error(
                    "The thread {} has met an error, and goes on",
                    Thread.currentThread().getName(),
                    failure);
        } catch (Throwable ignored) {
            // After an OutOfMemoryError, logging can fail too.
        }
    }
}
