package io.servicewrapper.internal.run;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Where one copy of a run stands in the run's ledgers.
 *
 * @param key names the run's first entry, whatever the order of its input's keys. A service of 0.1.0 may have lost it
 * @param showsWrite whether a step of the cookbook has {@code mutates} or {@code compensate}
 * @param next the number of the next entry in the run's own ledger, and then in that of each lane around the cursor
 * @param at when the last entry that this copy knows was written, or 0
 * @param open the write that the last entry has begun, if it is such an entry
 * @param by the id under which this copy has begun that write, or has tried a put whose outcome it does not know
 * @param correlationId that of this copy's submitter, if the ledger has settled on another
 * @param base the state that the last entry holds, if this copy knows it. The next entry holds only what has changed
 */
public record LedgerPosition(
        @Nullable String key,
        boolean showsWrite,
        List<Integer> next,
        long at,
        @Nullable OpenWrite open,
        @Nullable String by,
        @Nullable String correlationId,
        @Nullable JsonNode base) {
    /** In place of a number, after a service of 0.1.0 has moved the run without telling the ledger. */
    public static final int UNKNOWN = -1;

    private static final List<Integer> START = List.of(0);

    public static LedgerPosition first(String key, boolean showsWrite) {
        return new LedgerPosition(key, showsWrite, START, 0, null, null, null, null);
    }

    public static LedgerPosition unknown(@Nullable String key, boolean showsWrite, int lanesAround) {
        return new LedgerPosition(
                key, showsWrite, Collections.nCopies(lanesAround + 1, UNKNOWN), 0, null, null, null, null);
    }

    /** The number of the next entry in the innermost ledger. */
    public int number() {
        return next.get(next.size() - 1);
    }

    /** Whether this copy has neither written nor read any entry. */
    public boolean isAtStart() {
        return next.equals(START);
    }

    public boolean isInLane() {
        return next.size() > 1;
    }

    /** The position behind the entry with this number, which was written at that time and holds that state. */
    public LedgerPosition behind(int number, long time, @Nullable OpenWrite begun, JsonNode state) {
        List<Integer> numbers = new ArrayList<>(next);
        numbers.set(numbers.size() - 1, number + 1);
        return new LedgerPosition(key, showsWrite, List.copyOf(numbers), time, begun, null, correlationId, state);
    }

    public LedgerPosition withKey(@Nullable String known) {
        return new LedgerPosition(known, showsWrite, next, at, open, by, correlationId, base);
    }

    public LedgerPosition withId(@Nullable String id) {
        return new LedgerPosition(key, showsWrite, next, at, open, id, correlationId, base);
    }

    public LedgerPosition withCorrelationId(@Nullable String id) {
        return new LedgerPosition(key, showsWrite, next, at, open, by, id, base);
    }

    /** For a run that a peer or a person has changed. Its next entry holds its whole state. */
    public LedgerPosition edited(boolean nowShowsWrite) {
        return new LedgerPosition(key, nowShowsWrite, next, at, null, null, correlationId, null);
    }

    LedgerPosition enterLane() {
        return inLedgers(Stream.concat(next.stream(), Stream.of(0)).toList());
    }

    LedgerPosition leaveLane() {
        return inLedgers(List.copyOf(next.subList(0, next.size() - 1)));
    }

    private LedgerPosition inLedgers(List<Integer> numbers) {
        return new LedgerPosition(key, showsWrite, numbers, at, null, null, correlationId, null);
    }
}
