package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.failure.Failure;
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
 * @param workspace the one that the compensation names for itself, if it does
 */
public record OwedCompensation(
        @JsonProperty("step") String step,
        @JsonProperty("top") int top,
        @JsonProperty("path") String path,
        @JsonProperty("input") ClaimCheckValue input,
        @JsonProperty("unresolved") @Nullable Failure unresolved,
        @JsonProperty("at") long at,
        @JsonProperty("key") @Nullable String key,
        @JsonProperty("workspace") @Nullable JsonNode workspace) {}
