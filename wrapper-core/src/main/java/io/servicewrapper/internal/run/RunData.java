package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a run gathers as it goes.
 *
 * @param outputs of finished nested steps, by id. Those that can be read from a finished parent's output are dropped
 * @param executions the steps begun
 * @param secrets the values that final records must not show
 * @param owed an {@link OwedCompensation} for each finished task with a compensation, in the order in which they finished
 * @param writes null until the first write
 * @param history null until there is something in it
 * @param warnings those that have arisen as it ran. A service of 0.1.0 drops them
 * @param composition null unless the run has come to need it
 */
public record RunData(
        @JsonProperty("outputs") ClaimCheckValue outputs,
        @JsonProperty("executions") long executions,
        @JsonProperty("secrets") ChunkedList secrets,
        @JsonProperty("owed") ChunkedList owed,
        @JsonProperty("writes") @Nullable WriteMarker writes,
        @JsonProperty("history") @Nullable WriteHistory history,
        @JsonProperty("warnings") List<RunWarnings.Entry> warnings,
        @JsonProperty("composition") @Nullable CompositionState composition) {

    static final RunData NOTHING =
            new RunData(ClaimCheckValue.NOTHING, 0, ChunkedList.EMPTY, ChunkedList.EMPTY, null, null, List.of(), null);

    RunData withWarnings(List<RunWarnings.Entry> all) {
        return new RunData(outputs, executions, secrets, owed, writes, history, all, composition);
    }

    RunData with(@Nullable CompositionState other) {
        return new RunData(outputs, executions, secrets, owed, writes, history, warnings, other);
    }
}
