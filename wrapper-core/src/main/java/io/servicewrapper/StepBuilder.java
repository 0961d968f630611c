package io.servicewrapper;

import com.fasterxml.jackson.annotation.JsonValue;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes one step for a {@link CookbookBuilder}. The static methods begin a step, and the others each set one key. What
 * has no method is written with {@link #ofType} and {@link #with}. A key that does not suit the step's type is reported by
 * the check of the cookbook, as it is in a file.
 *
 * <p>A builder never changes: each method gives a new one.
 */
public final class StepBuilder {

    private static final StepBuilder EMPTY = new StepBuilder(Map.of());

    private final Map<String, @Nullable Object> keys;

    private StepBuilder(Map<String, @Nullable Object> keys) {
        this.keys = keys;
    }

    /** A task, which calls an operation. With no {@link #input} it gets the run's input, or in a loop the item. */
    public static StepBuilder task(String service, String operation) {
        return EMPTY.with("service", service).with("operation", operation);
    }

    /** A {@code steps} group, which runs several steps in order where one is expected. */
    public static StepBuilder sequence(StepBuilder... steps) {
        return ofType("steps").with("steps", BuilderValues.steps(steps));
    }

    /**
     * An {@code if} step.
     *
     * @param condition as in JSON, such as {@code Map.of("field", "total", "operator", "gte", "value", 100)}
     */
    public static StepBuilder ifThen(Object condition, StepBuilder then) {
        return ofType("if").with("condition", condition).with("then", then);
    }

    /**
     * A {@code foreach} step, in whose body {@code current} is the item.
     *
     * @param items the path of an array, or a reference to one
     */
    public static StepBuilder forEach(String items, StepBuilder... body) {
        return ofType("foreach").with("iterator", items).with("body", BuilderValues.steps(body));
    }

    /** A {@code fork_join} step. Each branch is named by its {@link #id}, or else by its position from 0. */
    public static StepBuilder fork(StepBuilder... branches) {
        return ofType("fork_join").with("parallel", BuilderValues.steps(branches));
    }

    /** A {@code wait} step. */
    public static StepBuilder waitFor(Duration duration) {
        return ofType("wait").with("duration", BuilderValues.millis(duration));
    }

    /** A {@code signal} step, which waits for the signal of that name and gives its payload. */
    public static StepBuilder signal(String name) {
        return ofType("signal").with("name", name);
    }

    /** A step of any type, such as {@code switch}, with no other key yet. */
    public static StepBuilder ofType(String type) {
        return EMPTY.with("type", type);
    }

    /** Sets {@code step_id}, by which later steps refer to this one's output. */
    public StepBuilder id(String stepId) {
        return with("step_id", stepId);
    }

    /**
     * Sets a task's {@code input}. It is a template, so text in it may hold references. Data from a user therefore belongs
     * in the run's input, where it is never read for references.
     */
    public StepBuilder input(Object template) {
        return with("input", template);
    }

    /** Sets a task's {@code timeout_ms}, which limits one attempt, or a signal step's {@code timeout}. */
    public StepBuilder timeout(Duration timeout) {
        return with("signal".equals(keys.get("type")) ? "timeout" : "timeout_ms", BuilderValues.millis(timeout));
    }

    /** Sets {@code compensate}, the task that undoes this task if the run fails later. */
    public StepBuilder compensate(StepBuilder task) {
        return with("compensate", task);
    }

    /** Sets {@code on_error}, the step whose output stands in if this one fails. */
    public StepBuilder onError(StepBuilder fallback) {
        return with("on_error", fallback);
    }

    /** Sets {@code else}, the step that an {@link #ifThen} runs when its condition is false. */
    public StepBuilder orElse(StepBuilder step) {
        return with("else", step);
    }

    /**
     * Sets any key by its name in JSON, such as {@code retry} or {@code concurrency}, in place of an earlier value.
     *
     * @param value any value that the application's Jackson can write. It may be a step, or hold steps
     */
    public StepBuilder with(String key, @Nullable Object value) {
        return new StepBuilder(BuilderValues.with(keys, key, value));
    }

    /** The step's keys, in a map that cannot be changed. Jackson writes the builder as this map. */
    @JsonValue
    public Map<String, @Nullable Object> build() {
        return keys;
    }
}
