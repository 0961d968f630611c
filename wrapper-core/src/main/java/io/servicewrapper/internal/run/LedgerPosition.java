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
 * @param handedOver whether the last entry says that the run has gone to a service that may keep no ledger
 * @param watch the timer that has been set for the run's deadline, if this copy knows of one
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
        boolean handedOver,
        @Nullable Watch watch,
        @Nullable JsonNode base) {
    /** In place of a number, after a service of 0.1.0 has moved the run without telling the ledger. */
    public static final int UNKNOWN = -1;

    private static final List<Integer> START = List.of(0);

    /** A timer looks at the ledger at this level, and at all lanes inside it, when this deadline has passed. */
    public record Watch(long deadline, int level) {}

    public static LedgerPosition first(String key, boolean showsWrite) {
        return at(key, showsWrite, START);
    }

    public static LedgerPosition unknown(@Nullable String key, boolean showsWrite, int lanesAround) {
        return at(key, showsWrite, Collections.nCopies(lanesAround + 1, UNKNOWN));
    }

    public static LedgerPosition at(@Nullable String key, boolean showsWrite, List<Integer> next) {
        return new LedgerPosition(key, showsWrite, next, 0, null, null, null, false, null, null);
    }

    /** The number of the next entry in the innermost ledger. */
    public int number() {
        return next.get(level());
    }

    /** How many lanes are around the cursor. */
    public int level() {
        return next.size() - 1;
    }

    /** Whether this copy has neither written nor read any entry. */
    public boolean isAtStart() {
        return next.equals(START);
    }

    /** The position behind the entry with this number, which was written at that time and holds that state. */
    public LedgerPosition behind(int number, long time, @Nullable OpenWrite begun, boolean handsOver, JsonNode state) {
        List<Integer> numbers = new ArrayList<>(next);
        numbers.set(level(), number + 1);
        return new LedgerPosition(
                key, showsWrite, List.copyOf(numbers), time, begun, null, correlationId, handsOver, watch, state);
    }

    public LedgerPosition withKey(@Nullable String known) {
        return new LedgerPosition(known, showsWrite, next, at, open, by, correlationId, handedOver, watch, base);
    }

    public LedgerPosition withId(@Nullable String id) {
        return new LedgerPosition(key, showsWrite, next, at, open, id, correlationId, handedOver, watch, base);
    }

    public LedgerPosition withCorrelationId(@Nullable String id) {
        return new LedgerPosition(key, showsWrite, next, at, open, by, id, handedOver, watch, base);
    }

    public LedgerPosition watchedUntil(long deadline) {
        return new LedgerPosition(
                key, showsWrite, next, at, open, by, correlationId, handedOver, new Watch(deadline, level()), base);
    }

    /** For a run that a peer or a person has changed. Its next entry holds its whole state, and needs no earlier one. */
    public LedgerPosition edited(boolean nowShowsWrite) {
        return new LedgerPosition(key, nowShowsWrite, next, 0, null, null, correlationId, handedOver, null, null);
    }

    LedgerPosition enterLane() {
        return inLedgers(Stream.concat(next.stream(), Stream.of(0)).toList());
    }

    LedgerPosition leaveLane() {
        return inLedgers(List.copyOf(next.subList(0, level())));
    }

    private LedgerPosition inLedgers(List<Integer> numbers) {
        Watch covering = watch != null && watch.level() < numbers.size() ? watch : null;
        return new LedgerPosition(key, showsWrite, numbers, at, null, null, correlationId, false, covering, null);
    }
}
