package io.servicewrapper.internal.monitoring;

import io.servicewrapper.internal.support.DaemonThreads;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/** Runs a check of a store. Callers share one probe at a time, so a store that hangs holds one thread. */
public final class StorageProbe implements HealthIndicator {

    private static final Logger log = LoggerFactory.getLogger(StorageProbe.class);

    private final String subject;
    private final Runnable check;
    private final Supplier<Health> whenUsable;
    private final Duration period;
    private @Nullable CompletableFuture<Health> probe;
    private long startedAt;
    private volatile boolean failing;

    /**
     * @param subject what notes and the log call the store
     * @param period both how long an answer is kept and how long one is waited for
     */
    public StorageProbe(String subject, Runnable check, Supplier<Health> whenUsable, Duration period) {
        this.subject = subject;
        this.whenUsable = whenUsable;
        this.check = check;
        this.period = period;
    }

    @Override
    public Health health() {
        return current().join();
    }

    private synchronized CompletableFuture<Health> current() {
        long now = System.nanoTime();
        if (probe == null || (probe.isDone() && now - startedAt >= period.toNanos())) {
            startedAt = now;
            probe = CompletableFuture.supplyAsync(this::ask, StorageProbe::onOwnThread);
        }
        long left = startedAt + period.toNanos() - now;
        return probe.copy()
                .completeOnTimeout(down("The " + subject + " does not answer in time."), left, TimeUnit.NANOSECONDS);
    }

    private Health ask() {
        try {
            check.run();
            failing = false;
            return whenUsable.get();
        } catch (RuntimeException e) {
            if (!failing) {
                log.warn("The {} cannot be used: {}", subject, e.toString());
            }
            failing = true;
            return down("The " + subject + " cannot be used. The log has the cause.");
        }
    }

    private static Health down(String note) {
        return Health.down().withDetail("note", note).build();
    }

    private static void onOwnThread(Runnable task) {
        DaemonThreads.thread("wrapper-storage-probe", task).start();
    }
}
