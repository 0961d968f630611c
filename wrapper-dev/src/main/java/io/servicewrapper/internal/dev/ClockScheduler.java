package io.servicewrapper.internal.dev;

import io.servicewrapper.internal.support.DaemonThreads;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Queue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Runs tasks once a clock has reached their time. It polls, so that it follows a clock that jumps. */
final class ClockScheduler {

    private record Timer(Instant due, Runnable task) {}

    private static final long POLL_MILLIS = 10;

    private final Clock clock;
    private final Queue<Timer> timers = new PriorityBlockingQueue<>(16, Comparator.comparing(Timer::due));

    ClockScheduler(Clock clock, ScheduledExecutorService executor) {
        this.clock = clock;
        var unused = executor.scheduleWithFixedDelay(
                DaemonThreads.surviving(this::fire), POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }

    void at(Instant due, Runnable task) {
        timers.add(new Timer(due, task));
    }

    void after(Duration pause, Runnable task) {
        at(clock.instant().plus(pause), task);
    }

    private void fire() {
        Instant now = clock.instant();
        for (Timer next = timers.peek(); next != null && !next.due().isAfter(now); next = timers.peek()) {
            timers.remove().task().run();
        }
    }
}
