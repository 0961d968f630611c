package io.servicewrapper.internal.state;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * One entry of a ledger. The names of its components, and of the records within it, are a stored format.
 *
 * @param by a random id of the copy that wrote it, by which that copy knows its entry if the store's reply is lost
 * @param key names the first entry of the run
 * @param state the whole state, unless there is a {@code delta}
 * @param delta what has changed since the entry before, so that a ledger grows only in proportion to its run
 */
public record LedgerEntry(
        int version,
        String by,
        long at,
        @Nullable String key,
        Decision decision,
        @Nullable JsonNode state,
        @Nullable JsonNode delta) {
    public static final int VERSION = 1;
}
