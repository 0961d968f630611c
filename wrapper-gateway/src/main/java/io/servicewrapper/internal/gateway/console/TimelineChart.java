package io.servicewrapper.internal.gateway.console;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.gateway.history.StepEventLog;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * The latest attempts and waits of a run, as bars on one axis from 0 to 1000.
 *
 * @param omitted how many earlier ones are left out
 * @param moreOmitted whether there may be more than that, which the history has dropped
 */
public record TimelineChart(List<Bar> bars, int omitted, boolean moreOmitted) {
    private static final int MAX_BARS = 100;
    private static final int WIDTH = 1000;
    private static final int MIN_WIDTH = 6;

    /** An attempt or a wait. Its label names the item, the attempt and the replay, where there are several. */
    public record Bar(String stepId, String label, StepStatus state, String detail, String took, long x, long width) {}

    private record Attempt(int generation, String stepId, String units, int number) {}

    private record Span(StepEvent last, long begin, long end) {}

    /** @param repeats whether an id is that of a while or an until step, whose own events tell of its intervals */
    static TimelineChart of(RunDetail run, Predicate<String> repeats, long now) {
        Map<Attempt, Span> spans = new LinkedHashMap<>();
        for (StepEvent event : run.events()) {
            spans.merge(
                    new Attempt(event.generation(), event.stepId(), event.units(), event.attempt()),
                    new Span(event, StepActivity.begin(event), event.at()),
                    (old, next) -> new Span(
                            StepActivity.supersedes(next.last(), old.last()) ? next.last() : old.last(),
                            Math.min(old.begin(), next.begin()),
                            Math.max(old.end(), next.end())));
        }
        int generation =
                spans.keySet().stream().mapToInt(Attempt::generation).max().orElse(0);
        Predicate<Span> open = span -> !run.summary().status().isFinal()
                && span.last().generation() == generation
                && state(span.last()).isActive();
        int omitted = Math.max(0, spans.size() - MAX_BARS);
        List<Span> shown = spans.values().stream().skip(omitted).toList();
        long from = shown.stream().mapToLong(Span::begin).min().orElse(0);
        long to = shown.stream()
                .mapToLong(span -> open.test(span) ? now : span.end())
                .max()
                .orElse(0);
        double scale = (double) (WIDTH - MIN_WIDTH) / Math.max(1, to - from);
        return new TimelineChart(
                shown.stream()
                        .map(span -> bar(
                                span, open.test(span), repeats.test(span.last().stepId()), from, to, scale))
                        .toList(),
                omitted,
                StepEventLog.mayLackOldest(run.events()));
    }

    private static Bar bar(Span span, boolean open, boolean repeats, long from, long to, double scale) {
        StepEvent event = span.last();
        StepStatus state = state(event);
        long millis = Math.max(0, (open ? to : span.end()) - span.begin());
        String label = event.units()
                + (event.concernsKey() ? " wait for a key" : repeats ? " interval" : "")
                + (event.attempt() > 1 ? " attempt " + event.attempt() : "")
                + (event.generation() > 0 ? " replay " + event.generation() : "");
        return new Bar(
                event.stepId(),
                label.strip(),
                state.isActive() && !open ? StepStatus.STOPPED : state,
                state == StepStatus.FAILED ? requireNonNullElse(event.detail(), "") : "",
                open ? "" : DisplayFormat.INSTANCE.duration(millis),
                Math.round((span.begin() - from) * scale),
                MIN_WIDTH + Math.round(millis * scale));
    }

    private static StepStatus state(StepEvent event) {
        return switch (event.kind()) {
            case RETRYING -> StepStatus.FAILED;
            case RESUMED -> StepStatus.COMPLETED;
            default -> StepStatus.after(event);
        };
    }
}
