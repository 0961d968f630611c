package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.failure.WriteEffect;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A write that has failed, and yet has had its effect or may have.
 *
 * @param position the key that belongs to its place in the run. It differs from {@code key} after a compensation
 * @param life that of the run when it was last tried
 * @param effect {@code NONE} once it has succeeded after all
 * @param owed whether its compensation is among those that the run owes
 */
public record InDoubtWrite(
        @JsonProperty("step") String step,
        @JsonProperty("key") String key,
        @JsonProperty("position") String position,
        @JsonProperty("life") int life,
        @JsonProperty("effect") WriteEffect effect,
        @JsonProperty("owed") boolean owed,
        @JsonProperty("input") Input input,
        @JsonProperty("refused_output") ClaimCheckValue refusedOutput) {

    /**
     * What the write was given.
     *
     * @param value the input itself, unless the write is in a loop, where only an equal input can name it again
     * @param items the position of the item in each loop around the write, by the loop's id, outermost first
     * @param sourceHash of the parts of the input that come from {@code api_input}
     * @param call in a shipped cookbook, the task of the run's own cookbook whose call is around the write. The loops and the source are then that task's
     */
    public record Input(
            @JsonProperty("hash") String hash,
            @JsonProperty("value") ClaimCheckValue value,
            @JsonProperty("items") Map<String, Integer> items,
            @JsonProperty("source_hash") String sourceHash,
            @JsonProperty("call") @Nullable String call) {}

    InDoubtWrite known(WriteEffect now, boolean nowOwed) {
        return new InDoubtWrite(step, key, position, life, now, nowOwed, input, refusedOutput);
    }
}
