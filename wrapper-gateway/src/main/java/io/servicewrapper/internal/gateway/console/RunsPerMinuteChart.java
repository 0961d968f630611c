package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.gateway.history.RunStore;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** The runs that ended in each of the last sixty minutes, as stacked columns of up to 100 units. */
public record RunsPerMinuteChart(List<Column> columns, long peak, long completed, long failed) {
    private static final int MINUTES = 60;

    public record Column(int index, RunStore.Minute minute, int completedHeight, int failedHeight) {}

    static RunsPerMinuteChart of(RunHistory history, Instant now) {
        Instant since = now.truncatedTo(ChronoUnit.MINUTES).minus(Duration.ofMinutes(MINUTES - 1));
        List<RunStore.Minute> minutes = history.throughput(since);
        long peak = minutes.stream()
                .mapToLong(minute -> minute.completed() + minute.failed())
                .max()
                .orElse(0);
        List<Column> columns = minutes.stream()
                .map(minute -> new Column(
                        (int) Duration.between(since, minute.start()).toMinutes(),
                        minute,
                        height(minute.completed(), peak),
                        height(minute.failed(), peak)))
                .toList();
        return new RunsPerMinuteChart(
                columns,
                peak,
                minutes.stream().mapToLong(RunStore.Minute::completed).sum(),
                minutes.stream().mapToLong(RunStore.Minute::failed).sum());
    }

    /** One failure among thousands still shows. */
    private static int height(long runs, long peak) {
        return runs == 0 ? 0 : (int) Math.max(1, 100 * runs / peak);
    }
}
