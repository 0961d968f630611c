package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.internal.discovery.CheckResult;
import io.servicewrapper.internal.gateway.history.RunFilter;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Starts and steers runs. A method returns once the broker has confirmed. It throws a {@code FailureException}, with
 * the status and the details for the caller, when it cannot be done.
 */
public interface RunControl {
    /** Every fault and warning of a message in any form, as JSON or YAML. It does not throw. */
    CheckResult check(byte[] message);

    /** Checks and starts a run, and gives its workflow id. */
    default String submit(byte[] message, @Nullable String idempotencyKey) {
        return submit(message, idempotencyKey, id -> {});
    }

    /** The same, and tells the id just before the run is sent, which for a repeated key it is not. */
    String submit(byte[] message, @Nullable String idempotencyKey, Consumer<String> beforeSending);

    void replay(String workflowId);

    /** Replays the failed runs that the filter picks, and gives their number. */
    int replayAll(RunFilter filter);

    void cancel(String workflowId, @Nullable String idempotencyKey);

    void signal(String workflowId, String name, JsonNode payload, @Nullable String idempotencyKey);
}
