package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.schedule.ScheduleRunner;
import org.springframework.context.SmartLifecycle;

/** Runs the schedules while the engine runs. */
final class ScheduleLifecycle implements SmartLifecycle {
    private final ScheduleRunner runner;

    private volatile boolean running;

    ScheduleLifecycle(ScheduleRunner runner) {
        this.runner = runner;
    }

    @Override
    public boolean isPauseable() {
        return false;
    }

    @Override
    public void start() {
        runner.start();
        running = true;
    }

    @Override
    public void stop() {
        running = false;
        runner.stop();
    }

    @Override
    public boolean isRunning() {
        return running;
    }
}
