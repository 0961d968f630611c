package io.servicewrapper;

import com.fasterxml.jackson.annotation.JsonValue;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes a cookbook in Java. It adds nothing to the JSON and checks nothing, so the cookbook is checked and run as if it
 * came from a file. Pass it to {@link Workflows} or to the test kit as it is.
 *
 * <pre>{@code
 * CookbookBuilder greeting = CookbookBuilder.steps(
 *                 StepBuilder.task("hello-service", "good-day").id("greet").input(Map.of("name", "{{user}}")))
 *         .output(Map.of("text", "{{steps.greet.output.message}}"));
 * }</pre>
 *
 * <p>A builder never changes: each method gives a new one, so it can be kept in a constant and shared between threads.
 * The values that it is given are not copied. The application's Jackson writes them when the run is submitted.
 */
public final class CookbookBuilder {

    private final Map<String, @Nullable Object> keys;

    private CookbookBuilder(Map<String, @Nullable Object> keys) {
        this.keys = keys;
    }

    /** A cookbook whose steps run one after another. For a list of steps, pass {@code toArray(StepBuilder[]::new)}. */
    public static CookbookBuilder steps(StepBuilder... steps) {
        return new CookbookBuilder(Map.of()).with("steps", BuilderValues.steps(steps));
    }

    /**
     * A run that only calls this operation, such as a cookbook that the service ships. The run's input is the operation's,
     * and so is its output.
     *
     * <pre>{@code
     * workflows.run(CookbookBuilder.operation("shop", "checkout"), order, Receipt.class);
     * }</pre>
     */
    public static CookbookBuilder operation(String service, String operation) {
        return steps(StepBuilder.task(service, operation).id(operation).input("{{api_input}}"));
    }

    /** Sets {@code workflow_id}. The same id with the same content is one run, however often it is submitted. */
    public CookbookBuilder workflowId(String workflowId) {
        return with("workflow_id", workflowId);
    }

    /** Sets {@code output}, the template of the run's result. Without it, that is the last step's output. */
    public CookbookBuilder output(Object template) {
        return with("output", template);
    }

    /** Sets {@code timeout_ms}, the time limit of the whole run. Zero means none. */
    public CookbookBuilder timeout(Duration timeout) {
        return with("timeout_ms", BuilderValues.millis(timeout));
    }

    /** Sets any key by its name in JSON, such as {@code api_input} or {@code global_retry}, in place of an earlier value. */
    public CookbookBuilder with(String key, @Nullable Object value) {
        return new CookbookBuilder(BuilderValues.with(keys, key, value));
    }

    /** The cookbook's keys, in a map that cannot be changed. Jackson writes the builder as this map. */
    @JsonValue
    public Map<String, @Nullable Object> build() {
        return keys;
    }
}
