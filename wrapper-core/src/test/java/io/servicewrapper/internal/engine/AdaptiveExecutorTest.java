package io.servicewrapper.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class AdaptiveExecutorTest {

    private static final int LIMIT = 8;

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final AdaptiveExecutor executor = new AdaptiveExecutor(threads, LIMIT, 1);

    @AfterEach
    void endThreads() {
        threads.shutdownNow();
    }

    @Test
    void growsToItsLimitWhileTasksWait() throws InterruptedException {
        assertAllRunAtOnce(() -> new CountDownLatch(1).await(1, TimeUnit.MINUTES));
    }

    @Test
    void growsToItsLimitWhileTasksReadFromTheSystem() throws InterruptedException {
        assertAllRunAtOnce(AdaptiveExecutorTest::readForEver);
    }

    @Test
    void growsToItsLimitWhileTasksComputeForLong() throws InterruptedException {
        assertAllRunAtOnce(() -> {
            while (!threads.isShutdown()) {
                Thread.onSpinWait();
            }
            return true;
        });
    }

    @Test
    void runsEveryTaskAndNeverMoreThanItsLimitAtOnce() throws InterruptedException {
        CountDownLatch done = new CountDownLatch(2_000);
        AtomicInteger running = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        for (int i = 0; i < 2_000; i++) {
            executor.execute(() -> {
                most.accumulateAndGet(running.incrementAndGet(), Math::max);
                LockSupport.parkNanos(200_000);
                running.decrementAndGet();
                done.countDown();
            });
        }
        assertThat(done.await(30, TimeUnit.SECONDS)).isTrue();
        assertThat(most.get()).isBetween(2, LIMIT);
    }

    @Test
    void aTaskThatThrowsOrIsInterruptedDoesNotAffectTheNext() throws Exception {
        AdaptiveExecutor one = new AdaptiveExecutor(threads, 1, 1);
        FutureTask<Boolean> interrupted = new FutureTask<>(Thread::interrupted);
        one.execute(() -> {
            Thread.currentThread().setUncaughtExceptionHandler((thread, expected) -> {});
            Thread.currentThread().interrupt();
            throw new AssertionError();
        });
        one.execute(interrupted);
        assertThat(interrupted.get(30, TimeUnit.SECONDS)).isFalse();
    }

    private void assertAllRunAtOnce(Callable<?> endless) throws InterruptedException {
        CountDownLatch begun = new CountDownLatch(LIMIT);
        for (int i = 0; i < LIMIT; i++) {
            executor.execute(new FutureTask<>(() -> {
                begun.countDown();
                return endless.call();
            }));
        }
        assertThat(begun.await(30, TimeUnit.SECONDS)).isTrue();
    }

    private static int readForEver() throws IOException {
        Pipe pipe = Pipe.open();
        try (var source = pipe.source();
                var unused = pipe.sink()) {
            return source.read(ByteBuffer.allocate(1));
        }
    }
}
