package io.servicewrapper.internal.testkit;

import io.servicewrapper.OperationException;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.test.OperationCall;
import io.servicewrapper.test.ScenarioRun;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A run of one test. */
record DefaultScenarioRun(String id, TestEnvironment environment) implements ScenarioRun {

    @Override
    public void signal(String name, @Nullable Object payload) {
        environment.send(workflows -> workflows.signal(id, name, payload));
    }

    @Override
    public void cancel() {
        environment.send(workflows -> workflows.cancel(id));
    }

    @Override
    public void advanceToEnd() {
        while (!hasEnded()) {
            if (!environment.step(Instant.MAX)) {
                throw new AssertionError(
                        "Run \"" + id + "\" has not ended, and waits for nothing. Is it from an earlier test?");
            }
        }
    }

    @Override
    public boolean hasEnded() {
        return environment.record(id).isPresent();
    }

    @Override
    public JsonNode record() {
        return environment.record(id).orElseThrow(() -> new AssertionError(environment.describeWaits(id)));
    }

    @Override
    public JsonNode output() {
        FinalRecord record = new FinalRecord(record());
        if (record.isFailed()) {
            throw new AssertionError(
                    "Run \"" + id + "\" has no output, since it failed at step " + record.stepId() + " with "
                            + record.errorCode().asString() + ": "
                            + record.error().asString());
        }
        return record.output();
    }

    @Override
    public <T> T output(Class<T> type) {
        T value;
        try {
            value = environment.outputs().read(record(), type);
        } catch (OperationException e) {
            throw new AssertionError(e.getMessage(), e);
        }
        if (value == null) {
            throw new AssertionError("Run \"" + id + "\" has completed with the output null");
        }
        return value;
    }

    @Override
    public List<OperationCall> calls() {
        return environment.calls(id);
    }

    @Override
    public String toString() {
        return "Run \"" + id + "\"";
    }
}
