package io.servicewrapper.internal.testkit;

import io.servicewrapper.internal.cookbook.Schedule;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.schedule.ScheduleContext;
import io.servicewrapper.internal.schedule.ScheduleFirer;
import io.servicewrapper.internal.state.StateBucket;
import java.time.Clock;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The application's schedules in one test, on the test's clock. They fire once the test has started them. */
final class TestSchedules {
    private final List<Schedule> schedules;
    private final ScheduleContext context;
    private final Map<ScheduleFirer, Long> due = new LinkedHashMap<>();

    TestSchedules(ApplicationUnderTest application, StateBucket state, Broker broker, Clock clock) {
        schedules = application.operations().schedules();
        // The test broker confirms at once, so no answer comes later.
        context = new ScheduleContext(
                application.name(),
                "test",
                state,
                broker,
                clock,
                application.settings().stateRetention(),
                ScheduleContext.TURN_MARGIN,
                () -> {});
    }

    void start() {
        if (schedules.isEmpty()) {
            throw new IllegalStateException(
                    "The application has no schedule. Give a cookbook in conn-config/cookbooks a \"schedule\".");
        }
        if (due.isEmpty()) {
            schedules.forEach(schedule -> due.put(new ScheduleFirer(context, schedule), 0L));
            poll();
        }
    }

    /** When {@link #poll} next has something to do, or {@link Instant#MAX}. */
    Instant nextDue() {
        return due.values().stream()
                .filter(at -> at < Long.MAX_VALUE)
                .min(Long::compare)
                .map(Instant::ofEpochMilli)
                .orElse(Instant.MAX);
    }

    void poll() {
        due.replaceAll((firer, at) -> at <= context.clock().millis() ? firer.poll() : at);
    }
}
