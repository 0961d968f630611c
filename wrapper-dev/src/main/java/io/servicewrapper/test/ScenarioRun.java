package io.servicewrapper.test;

import io.servicewrapper.RunFailedException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A run in a {@link Scenario}. It stands for a workflow id, so after a replay it has the latest record and all calls.
 * Later releases may add methods, so do not implement this interface.
 */
public interface ScenarioRun {

    /** The workflow id. */
    String id();

    /**
     * Sends a signal, and lets the run go on.
     *
     * @param payload becomes the step's output. It is any value that the application's Jackson can write
     */
    void signal(String name, @Nullable Object payload);

    /** Cancels the run, and lets its compensations run. */
    void cancel();

    /** Moves the scenario's clock on until this run has ended. Waits and retry delays pass, and signals time out. */
    void advanceToEnd();

    /** Whether the run has its final record. */
    boolean hasEnded();

    /**
     * The final record, completed or failed.
     *
     * @throws AssertionError at once if the run has not ended. It says what the run waits for
     */
    JsonNode record();

    /**
     * The {@code api_output} of the completed record.
     *
     * @throws AssertionError as {@link #record} does, or with the error of a run that has failed
     */
    JsonNode output();

    /**
     * The {@code api_output} as a value of this type, read as {@link io.servicewrapper.Workflows#run(Object, Object, Class)}
     * reads it.
     *
     * @throws AssertionError as {@link #output()} does, or if the output is {@code null} or does not fit the type
     */
    default <T> T output(Class<T> type) {
        throw new UnsupportedOperationException(getClass().getName() + " cannot read an output into a type");
    }

    /**
     * The code, the step and the compensations of a run that has failed. The exception is returned, and not thrown.
     *
     * @throws AssertionError as {@link #record} does, or if the run has completed
     */
    default RunFailedException failure() {
        JsonNode record = record();
        if (record.path("status").asString("").equals("completed")) {
            throw new AssertionError("Run \"" + id() + "\" has no failure, since it has completed");
        }
        return new RunFailedException(record);
    }

    /** The calls so far to handlers and stubs, in the order in which they began. Retries and compensations are calls too. */
    List<OperationCall> calls();
}
