package io.servicewrapper.internal.operation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TimeoutWatchdogTest {

    private final TimeoutWatchdog watchdog = new TimeoutWatchdog();

    @AfterEach
    void close() {
        watchdog.close();
    }

    @Test
    void workThatIgnoresItsInterruptIsReportedAndCountedUntilItEnds() {
        Semaphore timedOut = new Semaphore(0);
        TimeoutWatchdog.Watch watch = watchdog.watch(1, timedOut::release);

        timedOut.acquireUninterruptibly();

        assertThat(watchdog.overdue()).isEqualTo(1);
        assertThat(Thread.currentThread().isInterrupted()).isTrue();
        assertThat(watch.finish()).isFalse();
        assertThat(watchdog.overdue()).isZero();
        assertThat(Thread.currentThread().isInterrupted()).isFalse();
    }

    @Test
    void workThatEndsInTimeWins() {
        assertThat(watchdog.watch(60_000, () -> {}).finish()).isTrue();
    }

    @Test
    void timeoutsStillFireAfterAnError() {
        Semaphore timedOut = new Semaphore(0);
        TimeoutWatchdog.Watch first = watchdog.watch(1, () -> {
            timedOut.release();
            throw new OutOfMemoryError("thrown by the test");
        });
        timedOut.acquireUninterruptibly();
        assertThat(first.finish()).isFalse();

        TimeoutWatchdog.Watch second = watchdog.watch(1, () -> {});

        assertThatThrownBy(() -> new CountDownLatch(1).await(10, TimeUnit.SECONDS))
                .isInstanceOf(InterruptedException.class);
        assertThat(second.finish()).isFalse();
    }
}
