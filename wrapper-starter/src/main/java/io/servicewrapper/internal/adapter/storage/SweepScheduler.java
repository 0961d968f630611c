package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.internal.support.DaemonThreads;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs sweeps in the background until it is closed. One that fails is tried again at its next turn. */
public final class SweepScheduler implements AutoCloseable {

    private static final Logger log = LoggerFactory.getLogger(SweepScheduler.class);
    private static final Duration LATEST_START = Duration.ofMinutes(1);

    private final ScheduledExecutorService threads;

    public SweepScheduler(List<RetentionSweep> sweeps) {
        threads = Executors.newScheduledThreadPool(sweeps.size(), DaemonThreads.named("wrapper-sweep"));
        for (RetentionSweep sweep : sweeps) {
            long interval = sweep.interval().toMillis();
            // Start soon, so that short-lived instances sweep too, and at a random time, so that instances do not sweep
            // together.
            long first = ThreadLocalRandom.current().nextLong(Math.min(interval, LATEST_START.toMillis()));
            var unused = threads.scheduleWithFixedDelay(
                    DaemonThreads.surviving(() -> run(sweep)), first, interval, TimeUnit.MILLISECONDS);
        }
    }

    private void run(RetentionSweep sweep) {
        try {
            sweep.job().run();
        } catch (RuntimeException e) {
            if (!threads.isShutdown()) {
                log.warn("Expired {} could not be removed, and will be tried again: {}", sweep.subject(), e.toString());
            }
        }
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
