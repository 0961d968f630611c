package io.servicewrapper.internal.operation;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.MDC;
import tools.jackson.databind.JsonNode;

/** Runs a call that is no step of a run, such as a request or a command, on the caller's thread and within its time limit. */
public final class StandaloneCallRunner {

    private final OperationPipeline pipeline;
    private final TimeoutWatchdog watchdog;
    private final Duration defaultTimeout;

    public StandaloneCallRunner(OperationPipeline pipeline, TimeoutWatchdog watchdog, Duration defaultTimeout) {
        this.pipeline = pipeline;
        this.watchdog = watchdog;
        this.defaultTimeout = defaultTimeout;
    }

    /**
     * Gives the operation's output.
     *
     * @param callUntil makes the call that has this deadline
     * @throws FailureException for every way in which it can fail
     */
    public JsonNode run(Operation operation, JsonNode input, Function<Instant, OperationAttempt> callUntil) {
        long timeout = requireNonNullElse(operation.contract().timeoutMillis(), defaultTimeout.toMillis());
        OperationAttempt call = callUntil.apply(Instant.now().plusMillis(timeout));
        Map<String, String> outerContext = MDC.getCopyOfContextMap();
        LogContext.set(call.workflowId(), call.stepId());
        TimeoutWatchdog.Watch watch = watchdog.watch(timeout, () -> {});
        Supplier<JsonNode> outcome;
        boolean inTime;
        try {
            JsonNode output = pipeline.run(operation, input, call);
            outcome = () -> output;
        } catch (FailureException e) {
            outcome = () -> {
                throw e;
            };
        } finally {
            inTime = watch.finish();
            MDC.setContextMap(requireNonNullElse(outerContext, Map.of()));
        }
        if (!inTime) {
            throw ErrorCode.STEP_TIMEOUT.exception(
                    "The " + call.describe(operation.name()) + " took longer than " + timeout + " ms");
        }
        return outcome.get();
    }
}
