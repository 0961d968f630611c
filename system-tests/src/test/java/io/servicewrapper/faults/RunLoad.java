package io.servicewrapper.faults;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** Keeps a number of runs in flight while a test does harm, and then checks them all. */
final class RunLoad implements AutoCloseable {

    private static final int IN_FLIGHT = 20;
    private static final int MOST_RUNS = 5_000;

    private final FaultEnvironment environment;
    private final List<SubmittedRun> runs = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Void> submitter;
    private volatile boolean stopped;

    RunLoad(FaultEnvironment environment, String queue, Supplier<SubmittedRun> next) {
        this.environment = environment;
        submitter = CompletableFuture.runAsync(() -> submit(queue, next), work -> new Thread(work, "load").start());
    }

    /** Returns once some more runs have finished, which shows that the services are at work. */
    void awaitProgress() {
        long wanted = environment.records.countFinished(runs) + IN_FLIGHT / 2;
        FaultEnvironment.until("progress under load", () -> environment.records.countFinished(runs) >= wanted);
    }

    /** Stops submitting, and checks the records and the writes of all runs. */
    List<SubmittedRun> finish() throws IOException {
        awaitProgress();
        stopped = true;
        submitter.join();
        environment.assertRight(runs);
        return runs;
    }

    @Override
    public void close() {
        stopped = true;
    }

    private void submit(String queue, Supplier<SubmittedRun> next) {
        while (!stopped && runs.size() < MOST_RUNS) {
            int room = (int) (IN_FLIGHT - runs.size() + environment.records.countFinished(runs));
            if (room < IN_FLIGHT / 4) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
            } else {
                List<SubmittedRun> batch = SubmittedRun.times(room, next);
                runs.addAll(batch);
                sendUntilAccepted(queue, batch);
            }
        }
    }

    /** As a careful client does: what was not confirmed is sent again, with the same ids. */
    private void sendUntilAccepted(String queue, List<SubmittedRun> batch) {
        await().atMost(Duration.ofMinutes(2))
                .pollDelay(Duration.ZERO)
                .ignoreExceptions()
                .until(() -> {
                    environment.send(queue, batch);
                    return true;
                });
    }
}
