package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.failure.Failure;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The compensation that is owed for one finished task. Its input is resolved when the task finishes, while the
 * iteration and the outputs that it refers to are still at hand.
 *
 * @param step the id of the finished task
 * @param top the position of the top-level step that holds it
 * @param path the units that were around it, as they enter idempotency keys
 * @param unresolved why there is no input, if there is none
 * @param at when the task finished
 * @param key the task's idempotency key. Null stands for that of its position
 * @param workspace the one that the compensation names for itself, or else that of a call around the task
 * @param exclusive the key that the compensation needs, if it needs one
 * @param called null unless the task is a step of a shipped cookbook
 */
public record OwedCompensation(
        @JsonProperty("step") String step,
        @JsonProperty("top") int top,
        @JsonProperty("path") String path,
        @JsonProperty("input") ClaimCheckValue input,
        @JsonProperty("unresolved") @Nullable Failure unresolved,
        @JsonProperty("at") long at,
        @JsonProperty("key") @Nullable String key,
        @JsonProperty("workspace") @Nullable JsonNode workspace,
        @JsonProperty("exclusive") @Nullable KeyRequest exclusive,
        @JsonProperty("called") @Nullable Called called) {

    /**
     * Where a task of a shipped cookbook stood.
     *
     * @param calls the ids of the tasks whose calls were around the task, outermost first
     * @param text see {@link ShippedCookbook#textToUndo}
     */
    public record Called(
            @JsonProperty("calls") List<String> calls,
            @JsonProperty("text") String text) {}

    /** The ids of the calls around the task, outermost first. */
    List<String> calls() {
        return called == null ? List.of() : called.calls();
    }
}
