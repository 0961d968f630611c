package io.servicewrapper.internal.simulation;

import io.servicewrapper.internal.engine.SimulatedClock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;

/**
 * The simulated clock, and all that is waiting to happen. There is one thread, so work overlaps by nesting: whoever
 * stands between two calls on a port may let other tasks run before it goes on.
 */
final class SimulationScheduler extends SimulatedClock {
    static final long START = Instant.parse("2026-01-01T00:00:00Z").toEpochMilli();

    private static final int MOST_TASKS = 200_000;

    private record Task(long due, BooleanSupplier possible, Runnable work) {}

    private final Random random;
    private final List<Task> tasks = new ArrayList<>();
    private long now = START;
    private int tasksRun;

    SimulationScheduler(Random random) {
        this.random = random;
    }

    void after(long millis, Runnable work) {
        after(millis, () -> true, work);
    }

    /** The work waits past its time for as long as it is not possible. */
    void after(long millis, BooleanSupplier possible, Runnable work) {
        tasks.add(new Task(now + millis, possible, work));
    }

    /** Runs one of the tasks that are due by the limit, and moves the clock only if none is due now. */
    boolean runOne(long limit) {
        int chosen = -1;
        int equals = 0;
        long earliest = limit;
        for (int i = 0; i < tasks.size(); i++) {
            long due = Math.max(now, tasks.get(i).due());
            if (due <= earliest && tasks.get(i).possible().getAsBoolean()) {
                equals = due < earliest ? 1 : equals + 1;
                earliest = due;
                chosen = random.nextInt(equals) == 0 ? i : chosen;
            }
        }
        if (chosen < 0 || tasksRun++ >= MOST_TASKS) {
            return false;
        }
        now = earliest;
        tasks.remove(chosen).work().run();
        return true;
    }

    void runFor(long millis) {
        long end = now + millis;
        boolean more = true;
        while (more) {
            more = runOne(end);
        }
        now = Math.max(now, end);
    }

    boolean isIdle() {
        return tasks.isEmpty() && tasksRun < MOST_TASKS;
    }

    @Override
    public long millis() {
        return now;
    }
}
