package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.internal.support.DaemonThreads;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notes submissions and replays in the history. The caller waits briefly, so that it can read its run at once, but not
 * while the database is down. A note may then be lost, and the run appears with its final record.
 */
final class SubmissionRecorder implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(SubmissionRecorder.class);
    private static final Duration PATIENCE = Duration.ofSeconds(1);
    private static final int WRITERS = 8;

    private final ThreadPoolExecutor writers;
    private volatile boolean failing;

    SubmissionRecorder() {
        writers = new ThreadPoolExecutor(
                WRITERS,
                WRITERS,
                1,
                TimeUnit.MINUTES,
                new ArrayBlockingQueue<>(256),
                DaemonThreads.numbered("wrapper-notes-"));
        writers.allowCoreThreadTimeOut(true);
    }

    void write(Runnable note) {
        boolean waits = !failing;
        if (!waits && !writers.getQueue().isEmpty()) {
            return;
        }
        try {
            Future<?> written = writers.submit(() -> {
                note.run();
                failing = false;
            });
            if (waits) {
                written.get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
            }
        } catch (ExecutionException | TimeoutException | RejectedExecutionException e) {
            failing = true;
            log.warn("The history does not keep up with new runs, which may show only once they end: {}", e.toString());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        writers.shutdownNow();
    }
}
