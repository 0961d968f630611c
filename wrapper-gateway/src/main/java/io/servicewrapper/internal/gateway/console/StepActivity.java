package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.discovery.StepEvent;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** What the events tell of one step, over all the items that it has run for. */
final class StepActivity {
    private final Map<String, StepEvent> latest = new HashMap<>();
    private final int runGeneration;
    private int retries;
    private long begin = Long.MAX_VALUE;
    private long end;
    private StepEvent last;

    private StepActivity(StepEvent first, int runGeneration) {
        this.last = first;
        this.runGeneration = runGeneration;
    }

    /** By step id, in the order in which the steps began. */
    static Map<String, StepActivity> byStep(List<StepEvent> events) {
        int generation = events.stream().mapToInt(StepEvent::generation).max().orElse(0);
        Map<String, StepActivity> steps = new LinkedHashMap<>();
        events.stream()
                .distinct()
                .sorted(Comparator.comparingInt(StepEvent::generation).thenComparingLong(StepEvent::at))
                .forEach(event -> steps.computeIfAbsent(event.stepId(), id -> new StepActivity(event, generation))
                        .add(event));
        return steps;
    }

    private void add(StepEvent event) {
        if (event.generation() > last.generation()) {
            retries = 0;
            begin = Long.MAX_VALUE;
        }
        last = event;
        retries += event.kind() == StepEvent.Kind.RETRYING ? 1 : 0;
        if (!event.concernsKey()) {
            begin = Math.min(begin, begin(event));
            end = event.at();
        }
        latest.merge(event.units(), event, (old, next) -> supersedes(next, old) ? next : old);
    }

    /** Events of one millisecond may come in any order, and the service that has waited for a key may have another clock. */
    static boolean supersedes(StepEvent next, StepEvent old) {
        if (next.generation() == old.generation() && next.concernsKey() != old.concernsKey()) {
            return old.concernsKey();
        }
        if (next.generation() != old.generation() || next.at() != old.at()) {
            return true;
        }
        return next.attempt() == old.attempt() ? rank(next) >= rank(old) : next.attempt() > old.attempt();
    }

    private static int rank(StepEvent event) {
        return switch (event.kind()) {
            case QUEUED, STARTED -> 0;
            case WAITING -> 1;
            case RESUMED, FAILED -> 2;
            case RETRYING, COMPLETED -> 3;
        };
    }

    /** When the attempt that an event tells of began. */
    static long begin(StepEvent event) {
        boolean ends = event.kind() == StepEvent.Kind.COMPLETED || event.kind() == StepEvent.Kind.FAILED;
        return ends ? event.at() - event.millis() : event.at();
    }

    StepStatus state() {
        return latest.values().stream()
                .map(this::state)
                .max(Comparator.naturalOrder())
                .orElseThrow();
    }

    private StepStatus state(StepEvent event) {
        boolean replayedSince = event.generation() < runGeneration;
        StepStatus state = StepStatus.after(event);
        return replayedSince && state != StepStatus.COMPLETED ? StepStatus.PENDING : state;
    }

    /** The names of the signals that the step waits for. */
    Stream<String> signals() {
        return latest.values().stream()
                .filter(event -> state(event) == StepStatus.WAITING)
                .flatMap(event -> Stream.ofNullable(event.detail()));
    }

    boolean awaitsKey() {
        return latest.values().stream().anyMatch(event -> event.concernsKey() && state(event) == StepStatus.WAITING);
    }

    /** Neither a wait for a key nor an interval that has passed is a time that the step has run. */
    int times() {
        return (int) latest.values().stream()
                .filter(event -> !event.concernsKey() && event.kind() != StepEvent.Kind.RESUMED)
                .count();
    }

    int retries() {
        return retries;
    }

    /** Without a wait for its key. It is empty if the step has got no further than that. */
    OptionalLong millis() {
        return begin == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(end - begin);
    }

    StepEvent last() {
        return last;
    }
}
