package io.servicewrapper.internal.discovery;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.cookbook.Schedule;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A schedule as an instance announces it. It is a stored format. Times are in milliseconds since 1970.
 *
 * @param name empty if it has none
 * @param lastFiring the latest for which any instance has started a run, or 0
 * @param nextFiring 0 if the instance has its schedules turned off
 */
public record ScheduleInfo(
        @JsonProperty("operation") String operation,
        @JsonProperty("name") String name,
        @JsonProperty("cron") String cron,
        @JsonProperty("zone") String zone,
        @JsonProperty("catch_up") String catchUp,
        @JsonProperty("last_firing") long lastFiring,
        @JsonProperty("next_firing") long nextFiring) {

    /** With {@link Instant#MAX} for no next firing. */
    public static ScheduleInfo of(Schedule schedule, long lastFiring, Instant next) {
        return new ScheduleInfo(
                schedule.cookbook(),
                schedule.name(),
                schedule.times().cron(),
                schedule.times().zone().getId(),
                schedule.catchUp().spelling(),
                lastFiring,
                next.equals(Instant.MAX) ? 0 : next.toEpochMilli());
    }

    /** What the instances of a service say together. Given the oldest first, the newest that runs a schedule describes it. */
    static List<ScheduleInfo> merge(Stream<ScheduleInfo> announced) {
        Map<List<String>, ScheduleInfo> merged = new LinkedHashMap<>();
        announced.forEach(each -> merged.merge(List.of(each.operation, each.name), each, ScheduleInfo::with));
        return List.copyOf(merged.values());
    }

    private ScheduleInfo with(ScheduleInfo newer) {
        ScheduleInfo chosen = newer.nextFiring == 0 && nextFiring != 0 ? this : newer;
        boolean sameTimes = cron.equals(newer.cron) && zone.equals(newer.zone);
        return new ScheduleInfo(
                operation,
                name,
                chosen.cron,
                chosen.zone,
                chosen.catchUp,
                Math.max(lastFiring, newer.lastFiring),
                sameTimes ? Math.max(nextFiring, newer.nextFiring) : chosen.nextFiring);
    }

    boolean isWhole() {
        return Stream.of(operation, name, cron, zone, catchUp).allMatch(Objects::nonNull);
    }

    public @Nullable Instant last() {
        return lastFiring == 0 ? null : Instant.ofEpochMilli(lastFiring);
    }

    public @Nullable Instant next() {
        return nextFiring == 0 ? null : Instant.ofEpochMilli(nextFiring);
    }

    /** The workflow id of its last run, if it has had one. */
    public @Nullable String lastWorkflowId(String service) {
        Instant last = last();
        return last == null ? null : Schedule.id(service, operation, name) + "@" + last;
    }
}
