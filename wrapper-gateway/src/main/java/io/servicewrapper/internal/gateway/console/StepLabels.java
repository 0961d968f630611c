package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.gateway.history.StepEventLog;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** What is written on a step: its kind, what it does, and how it went. */
final class StepLabels {

    private final RunDetail run;
    private final RunActivity activities;
    private final StepValueReader values;
    private final boolean eventsLacking;

    StepLabels(RunDetail run, RunActivity activities, StepValueReader values) {
        this.run = run;
        this.activities = activities;
        this.values = values;
        this.eventsLacking = StepEventLog.mayLackOldest(run.events());
    }

    List<String> notes(StepNode node) {
        Step step = node.step();
        StepActivity activity = activities.of(step.id());
        // The events of a control step or a call tell only of its waits.
        boolean told = activity != null
                && step instanceof Step.Leaf
                && activities.innerSteps(step.id()).isEmpty();
        List<String> notes = new ArrayList<>(told ? notes(step.id()) : keyWait(activity));
        JsonNode execution = execution(run, node.parent() == null ? node.position() : -1);
        if (!told && execution.has("duration_ms")) {
            notes.add(DisplayFormat.INSTANCE.duration(
                    execution.path("duration_ms").longValue(0)));
            if (step instanceof Step.Task) {
                notes.addAll(retries(retriesOf(run, node, step.id()).size()));
            }
        }
        if (step instanceof Step.Repeat) {
            int count = values.iterations(node).orElseGet(() -> activities.iterations(node));
            if (count > 0 || values.iterations(node).isPresent()) {
                notes.add(DisplayFormat.INSTANCE.count(count, "iteration"));
            }
        }
        Step.Exclusive exclusive = step.header().exclusive();
        if (exclusive != null) {
            notes.add("exclusive" + (exclusive.limit() > 1 ? ", " + exclusive.limit() + " at once" : ""));
        }
        if (step.header().catches() && step.header().fallback() == null) {
            notes.add("continues on error");
        }
        return notes;
    }

    /** The record keeps the retries of a nested step, and of one in a shipped cookbook, with those of its top-level one. */
    static JsonNode retriesOf(RunDetail run, StepNode around, String id) {
        String own = around.step().id();
        return Json.array()
                .addAll(execution(run, around.top())
                        .path("retry_history")
                        .valueStream()
                        .filter(retry -> retry.path("step_id").stringValue(own).equals(id))
                        .toList());
    }

    /** The timing and retries of the top-level step at this position, which a record has once that step has ended. */
    private static JsonNode execution(RunDetail run, int top) {
        return run.record().cookbook().path("steps").path(top).path("_execution");
    }

    /** What the events alone say of a step. */
    List<String> notes(String id) {
        StepActivity activity = activities.of(id);
        if (activity == null) {
            return List.of();
        }
        List<String> notes = new ArrayList<>(keyWait(activity));
        StepStatus state = activity.state();
        boolean partial = eventsLacking && !activity.last().units().isEmpty();
        if (state.hasBegun() && !state.isActive() && state != StepStatus.BEGUN && !partial) {
            activity.millis().ifPresent(millis -> notes.add(DisplayFormat.INSTANCE.duration(millis)));
        }
        String atLeast = eventsLacking ? "at least " : "";
        if (activity.times() > 1) {
            notes.add(atLeast + DisplayFormat.INSTANCE.count(activity.times(), "time"));
        }
        retries(activity.retries()).forEach(retries -> notes.add(atLeast + retries));
        return notes;
    }

    private List<String> keyWait(@Nullable StepActivity activity) {
        return activity != null
                        && activity.awaitsKey()
                        && !run.summary().status().isFinal()
                ? List.of("for a key")
                : List.of();
    }

    private static List<String> retries(int count) {
        return count == 0 ? List.of() : List.of(count + (count == 1 ? " retry" : " retries"));
    }

    String caption(String id) {
        StepActivity activity = activities.of(id);
        return activity == null
                ? ""
                : call(activity.last().service(), activity.last().operation());
    }

    String caption(StepNode node) {
        Step step = node.step();
        if (step instanceof Step.Task task) {
            return call(task.service(), task.operation());
        }
        if (step instanceof Step.Loop loop) {
            long count = values.output(node).path("count").longValue(-1);
            return (count < 0 ? "for each item" : "for " + DisplayFormat.INSTANCE.count(count, "item"))
                    + (loop.concurrency() > 1 ? ", " + loop.concurrency() + " at once" : "");
        }
        if (step instanceof Step.Repeat repeat) {
            return repeat.spelling()
                    + (repeat.interval() instanceof JsonTemplate.Literal time && !Json.absent(time.value())
                            ? ", " + time(time) + " apart"
                            : "");
        }
        if (step instanceof Step.Signal signal) {
            return signal.name() instanceof JsonTemplate.Literal name ? "signal " + Json.text(name.value()) : "signal";
        }
        if (step instanceof Step.Wait wait && wait.time() instanceof JsonTemplate.Literal time) {
            return (wait.until() ? "wait until " : "wait ") + time(time);
        }
        return step instanceof Step.Fork ? "in parallel" : step instanceof Step.Group ? "in order" : kind(step);
    }

    private static String time(JsonTemplate.Literal time) {
        return Json.text(time.value()) + (time.value().isNumber() ? " ms" : "");
    }

    static String kind(Step step) {
        return step.getClass().getSimpleName().toLowerCase(Locale.ROOT);
    }

    private static String call(String service, @Nullable String operation) {
        return operation == null ? service : service + " · " + operation;
    }
}
