package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.support.Json;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.node.NullNode;

/** The step events of one run. */
public final class StepEventLog {
    static final int MAX_EVENTS = 1000;
    private static final int MAX_WEIGHT = 512 * 1024;

    /** Bounds the work for an id that is full of slashes. */
    private static final int MAX_NESTING = 32;

    /** The order of the events of one attempt, for those of the same millisecond. */
    private static final List<StepEvent.Kind> KINDS = List.of(
            StepEvent.Kind.QUEUED,
            StepEvent.Kind.STARTED,
            StepEvent.Kind.WAITING,
            StepEvent.Kind.RESUMED,
            StepEvent.Kind.COMPLETED,
            StepEvent.Kind.FAILED,
            StepEvent.Kind.RETRYING);

    private static final Comparator<StepEvent> ORDER = Comparator.comparingLong(StepEvent::at)
            .thenComparingInt(StepEvent::generation)
            .thenComparingInt(StepEvent::attempt)
            .thenComparingInt(event -> KINDS.indexOf(event.kind()));

    private static final Set<StepEvent.Kind> AT_WORK =
            Set.of(StepEvent.Kind.QUEUED, StepEvent.Kind.STARTED, StepEvent.Kind.RETRYING);

    private StepEventLog() {}

    public static byte[] bytes(List<StepEvent> events) {
        return Json.MAPPER.writeValueAsBytes(
                events.stream().map(StoredStepEvent::of).toList());
    }

    public static List<StepEvent> read(byte[] bytes) {
        return Stream.of(Json.MAPPER.readValue(bytes, StoredStepEvent[].class))
                .map(stored -> stored.event(stored.workflowId(), stored.tenantId()))
                .toList();
    }

    /**
     * Merges both lists in order and without duplicates. Over the limits, the oldest events are dropped first. The
     * latest of each step outlasts those, so that a long loop leaves the steps before it known, and waits that still last go last.
     */
    static List<StepEvent> merge(List<StepEvent> stored, List<StepEvent> more) {
        Set<StepEvent> all = Stream.concat(
                        stored.stream(),
                        more.stream().map(event -> StoredStepEvent.of(event).event("", NullNode.getInstance())))
                .sorted(ORDER)
                .collect(Collectors.toCollection(LinkedHashSet::new));
        dropWhatHasLeftItsQueue(all);
        long weight = weight(all);
        if (all.size() > MAX_EVENTS || weight > MAX_WEIGHT) {
            Set<StepEvent> waits = new HashSet<>(latestOfEachStep(all));
            waits.removeIf(event -> event.kind() != StepEvent.Kind.WAITING);
            Map<String, StepEvent> latest = new HashMap<>();
            all.stream().filter(StepEventLog::isShown).forEach(event -> latest.put(event.stepId(), event));
            Comparator<StepEvent> worth = Comparator.<StepEvent, Boolean>comparing(waits::contains)
                    .thenComparing(event -> event.equals(latest.get(event.stepId())));
            for (StepEvent event : all.stream().sorted(worth).toList()) {
                if (all.size() <= MAX_EVENTS && weight <= MAX_WEIGHT) {
                    break;
                }
                all.remove(event);
                weight -= weight(List.of(event));
            }
        }
        return List.copyOf(all);
    }

    /** Whether older events may have been dropped. It errs towards true, since those that users do not see count too. */
    public static boolean mayLackOldest(List<StepEvent> events) {
        return events.size() > MAX_EVENTS / 2 || weight(events) > MAX_WEIGHT / 2;
    }

    /**
     * Drops a QUEUED event once its step has begun, or a step of the cookbook that it calls. Times are ignored, since the
     * sender's clock may be ahead.
     */
    private static void dropWhatHasLeftItsQueue(Set<StepEvent> events) {
        record Execution(int generation, String stepId, String units) {
            Execution(StepEvent event) {
                this(event.generation(), event.stepId(), event.units());
            }
        }
        Set<Execution> begun = events.stream()
                .filter(StepEventLog::isShown)
                .flatMap(event -> Stream.concat(
                        event.concernsKey() ? Stream.empty() : Stream.of(new Execution(event)),
                        beforeEachSlash(event.stepId())
                                .flatMap(call -> Stream.concat(beforeEachSlash(event.units()), Stream.of(event.units()))
                                        .map(units -> new Execution(event.generation(), call, units)))))
                .collect(Collectors.toSet());
        events.removeIf(event -> !isShown(event) && begun.contains(new Execution(event)));
    }

    /** For {@code a/b/c}, that is {@code a} and {@code a/b}. */
    public static Stream<String> beforeEachSlash(String path) {
        return IntStream.iterate(path.indexOf('/'), at -> at >= 0, at -> path.indexOf('/', at + 1))
                .limit(MAX_NESTING)
                .mapToObj(at -> path.substring(0, at));
    }

    /** Users do not see QUEUED events, which only help to decide the run's status. */
    public static boolean isShown(StepEvent event) {
        return event.kind() != StepEvent.Kind.QUEUED;
    }

    /** Roughly their bytes in memory. */
    static long weight(Collection<StepEvent> events) {
        return events.stream()
                .flatMap(event ->
                        Stream.of(event.stepId(), event.units(), event.service(), event.operation(), event.detail()))
                .mapToLong(text -> 60 + (text == null ? 0 : text.length()))
                .sum();
    }

    /**
     * Whether a step waits while none is running in any branch. Events can be lost, so a later event in the same branch
     * also ends a step.
     */
    static boolean waiting(List<StepEvent> events) {
        Collection<StepEvent> latest = latestOfEachStep(events);
        return latest.stream().anyMatch(event -> stillWaits(event, latest))
                && latest.stream().noneMatch(event -> stillWorks(event, latest));
    }

    private static boolean stillWaits(StepEvent event, Collection<StepEvent> all) {
        return event.kind() == StepEvent.Kind.WAITING
                && all.stream().noneMatch(other -> other.at() > event.at() && within(event, other));
    }

    private static boolean stillWorks(StepEvent event, Collection<StepEvent> all) {
        return AT_WORK.contains(event.kind())
                && all.stream()
                        .filter(other -> other.at() > event.at()
                                || (other.at() == event.at() && other.kind() == StepEvent.Kind.WAITING))
                        .noneMatch(other -> within(event, other) || within(other, event));
    }

    /** Whether the first is in the second's branch or item, or in one nested in it. */
    private static boolean within(StepEvent inner, StepEvent outer) {
        int length = outer.units().length();
        return inner.units().startsWith(outer.units())
                && (inner.units().length() == length || inner.units().charAt(length) == '/');
    }

    private static Collection<StepEvent> latestOfEachStep(Collection<StepEvent> events) {
        int generation = events.stream().mapToInt(StepEvent::generation).max().orElse(0);
        Map<List<String>, StepEvent> latest = new HashMap<>();
        for (StepEvent event : events) {
            if (event.generation() == generation) {
                latest.put(List.of(event.stepId(), event.units()), event);
            }
        }
        return latest.values();
    }
}
