package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * What a strand gathers as it goes.
 *
 * @param outputs of finished nested steps, by id. Those that can be read from a finished parent's output are dropped
 * @param executions the steps begun
 * @param secrets the values that final records must not show
 * @param owed an {@link Undo} for each finished task with a compensation, in the order in which they finished
 * @param writes null until the first write
 * @param history null until there is something in it
 */
public record Gathered(
        @JsonProperty("outputs") Kept outputs,
        @JsonProperty("executions") long executions,
        @JsonProperty("secrets") Journal secrets,
        @JsonProperty("owed") Journal owed,
        @JsonProperty("writes") @Nullable Writes writes,
        @JsonProperty("history") @Nullable WriteHistory history) {

    static final Gathered NOTHING = new Gathered(Kept.NOTHING, 0, Journal.EMPTY, Journal.EMPTY, null, null);
}
