package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.RetryPolicy;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.run.InterpreterSettings;
import io.servicewrapper.internal.run.RunEvent;
import java.time.Duration;

/**
 * The settings that the engine goes by.
 *
 * @param concurrency how many handlers run at once
 * @param stepTimeoutMillis for a task whose step and operation set none
 * @param localChainMillis how long a hop may go on from one step that only reads to the next
 * @param legacyKeys whether services of 0.1.0 may take turns, or have left runs behind
 */
public record EngineSettings(
        InterpreterSettings interpreter,
        int concurrency,
        RetryPolicy retry,
        long stepTimeoutMillis,
        long localChainMillis,
        Duration stateRetention,
        boolean legacyKeys,
        Duration shutdownTimeout) {

    String service() {
        return interpreter.service();
    }

    RunLimits limits() {
        return interpreter.limits();
    }

    /** A failure that no operation has had a say in. */
    RunEvent failed(Failure failure) {
        return new RunEvent.Failed(failure, retry, null);
    }
}
