package io.servicewrapper.internal.schedule;

import io.servicewrapper.internal.cookbook.Schedule;
import io.servicewrapper.internal.discovery.ScheduleInfo;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.support.DaemonThreads;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Polls the schedules of this instance on one thread, by the real clock. */
public final class ScheduleRunner {
    /** So that it notices a clock that has been set, and what other instances have fired. */
    private static final long LONGEST_SLEEP_MILLIS = 30_000;

    private final ScheduleContext context;
    private final List<Schedule> schedules;
    private final boolean enabled;
    private final Semaphore answers = new Semaphore(0);

    private volatile List<ScheduleFirer> firers = List.of();
    private volatile @Nullable Thread thread;

    /**
     * Creates a runner that only describes the schedules unless it is {@code enabled}.
     *
     * @param confirmTimeout how long the broker may take to confirm a message
     */
    public ScheduleRunner(
            OperationRegistry operations,
            StateBucket state,
            Broker broker,
            Duration retention,
            Duration confirmTimeout,
            boolean enabled) {
        this.enabled = enabled;
        this.schedules = operations.schedules();
        this.context = new ScheduleContext(
                operations.service(),
                UUID.randomUUID().toString(),
                state,
                broker,
                Clock.systemUTC(),
                retention,
                confirmTimeout.plus(ScheduleContext.TURN_MARGIN),
                answers::release);
    }

    public void start() {
        if (enabled && !schedules.isEmpty()) {
            List<ScheduleFirer> own = schedules.stream()
                    .map(each -> new ScheduleFirer(context, each))
                    .toList();
            firers = own;
            Thread started = DaemonThreads.thread("wrapper-schedules", () -> run(own));
            thread = started;
            started.start();
        }
    }

    /** Waits, for a turn at most, until what has been sent is marked as sent. So a clean stop leaves no copy. */
    public void stop() {
        Thread running = thread;
        thread = null;
        if (running != null) {
            answers.release();
            try {
                running.join(context.turn().toMillis());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            running.interrupt();
        }
    }

    /** Each schedule's last and next firing. One that this instance does not run has neither. It never blocks. */
    public List<ScheduleInfo> infos() {
        List<ScheduleFirer> own = firers;
        Instant now = context.clock().instant();
        return IntStream.range(0, schedules.size())
                .mapToObj(i -> ScheduleInfo.of(
                        schedules.get(i),
                        own.isEmpty() ? 0 : own.get(i).lastFiring(),
                        enabled ? schedules.get(i).times().next(now) : Instant.MAX))
                .toList();
    }

    private void run(List<ScheduleFirer> own) {
        long[] due = new long[own.size()];
        try {
            while (Thread.currentThread().equals(thread)) {
                long wake = Long.MAX_VALUE;
                for (int i = 0; i < due.length; i++) {
                    due[i] = poll(own.get(i), due[i]);
                    wake = Math.min(wake, due[i]);
                }
                long sleep = Math.min(wake - context.clock().millis(), LONGEST_SLEEP_MILLIS);
                if (answers.tryAcquire(sleep, TimeUnit.MILLISECONDS)) {
                    answers.drainPermits();
                }
            }
            while (!own.stream().allMatch(ScheduleFirer::finish)) {
                var unused = answers.tryAcquire(ScheduleContext.RETRY_MILLIS, TimeUnit.MILLISECONDS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Gives the time of its next poll. */
    private long poll(ScheduleFirer firer, long due) {
        long now = context.clock().millis();
        if (due > now && !firer.hasAnswers()) {
            return Math.min(due, now + LONGEST_SLEEP_MILLIS);
        }
        AtomicLong next = new AtomicLong(now + LONGEST_SLEEP_MILLIS);
        DaemonThreads.surviving(() -> next.accumulateAndGet(firer.poll(), Math::min))
                .run();
        return next.get();
    }
}
