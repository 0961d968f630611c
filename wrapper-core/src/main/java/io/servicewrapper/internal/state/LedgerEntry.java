package io.servicewrapper.internal.state;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * One entry of a ledger. It is a stored format.
 *
 * @param by a random id of the copy that wrote it, by which that copy knows its entry if the store's reply is lost
 * @param outside whether its writer holds no message of the run, and is ending it at a deadline or a cancellation
 * @param deadline when the run in this state times out, or 0
 * @param replyTo the queue for its writer's final record, which one who ends the run from outside takes over
 * @param key names the first entry of the run
 * @param state the whole state, unless there is a {@code delta}
 * @param delta what has changed since the entry before, so that a ledger grows only in proportion to its run
 */
public record LedgerEntry(
        @JsonProperty("version") int version,
        @JsonProperty("by") String by,
        @JsonProperty("at") long at,
        @JsonProperty("outside") boolean outside,
        @JsonProperty("deadline") long deadline,
        @JsonProperty("reply_to") @Nullable String replyTo,
        @JsonProperty("key") @Nullable String key,
        @JsonProperty("decision") LedgerDecision decision,
        @JsonProperty("state") @Nullable JsonNode state,
        @JsonProperty("delta") @Nullable JsonNode delta) {
    public static final int VERSION = 1;
}
