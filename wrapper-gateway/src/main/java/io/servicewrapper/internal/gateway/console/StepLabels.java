package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** What is written on a step: its kind, what it does, and how it went. */
final class StepLabels {

    private final RunDetail run;
    private final Map<String, StepActivity> activities;
    private final StepValueReader values;

    StepLabels(RunDetail run, Map<String, StepActivity> activities, StepValueReader values) {
        this.run = run;
        this.activities = activities;
        this.values = values;
    }

    List<String> notes(StepNode node) {
        StepActivity activity = activities.get(node.step().id());
        List<String> notes = new ArrayList<>(activity == null ? List.of() : notes(activity));
        JsonNode execution = execution(run, node.parent() == null ? node.position() : -1);
        if (activity == null && execution.has("duration_ms")) {
            notes.add(DisplayFormat.INSTANCE.duration(
                    execution.path("duration_ms").longValue(0)));
            if (node.step() instanceof Step.Task) {
                notes.addAll(retries(execution.path("retry_history").size()));
            }
        }
        if (node.step().header().catches() && node.step().header().fallback() == null) {
            notes.add("continues on error");
        }
        return notes;
    }

    /** The timing and retries of the top-level step at this position, which a record has once that step has ended. */
    static JsonNode execution(RunDetail run, int top) {
        return run.record().cookbook().path("steps").path(top).path("_execution");
    }

    static List<String> notes(StepActivity activity) {
        List<String> notes = new ArrayList<>();
        if (activity.state().hasBegun() && !activity.state().isActive()) {
            notes.add(DisplayFormat.INSTANCE.duration(activity.millis()));
        }
        if (activity.times() > 1) {
            notes.add(DisplayFormat.INSTANCE.count(activity.times(), "time"));
        }
        notes.addAll(retries(activity.retries()));
        return notes;
    }

    private static List<String> retries(int count) {
        return count == 0 ? List.of() : List.of(count + (count == 1 ? " retry" : " retries"));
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
        if (step instanceof Step.Signal signal) {
            return signal.name() instanceof JsonTemplate.Literal name ? "signal " + Json.text(name.value()) : "signal";
        }
        if (step instanceof Step.Wait wait && wait.time() instanceof JsonTemplate.Literal time) {
            return (wait.until() ? "wait until " : "wait ")
                    + Json.text(time.value())
                    + (time.value().isNumber() ? " ms" : "");
        }
        return step instanceof Step.Fork ? "in parallel" : step instanceof Step.Group ? "in order" : kind(step);
    }

    static String kind(Step step) {
        return step.getClass().getSimpleName().toLowerCase(Locale.ROOT);
    }

    static String call(String service, @Nullable String operation) {
        return operation == null ? service : service + " · " + operation;
    }
}
