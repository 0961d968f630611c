package io.servicewrapper.internal.state;

import io.servicewrapper.internal.json.Stored;
import io.servicewrapper.internal.wire.RunSnapshots;
import io.servicewrapper.spi.StorageException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** The entries of ledgers in the state bucket. Each is written once, with put-if-absent, and never changed. */
public final class LedgerStore {
    private static final Pattern ENTRY = Pattern.compile(
            "[^/]+/[^/]+/[^/]+/(" + LedgerName.RUN + "|" + LedgerName.LANE + ")([0-9a-f-]+)-(\\d{1,9})");

    private final StateBucket state;

    public LedgerStore(StateBucket state) {
        this.state = state;
    }

    /** Tells whether this call has stored the entry. */
    public boolean put(LedgerName name, int number, LedgerEntry entry) {
        return state.putIfAbsent(name.key(number), entry);
    }

    public Optional<LedgerEntry> read(LedgerName name, int number) {
        return state.read(name.key(number)).map(LedgerStore::parse);
    }

    /** As {@link #read}. An entry that is gone gives {@code STATE_EXPIRED}. */
    public LedgerEntry require(LedgerName name, int number) {
        return parse(state.require(name.key(number)));
    }

    public boolean exists(LedgerName name, int number) {
        return number >= name.start() && state.exists(name.key(number));
    }

    /** The number of the last entry, found in about twice the logarithm of that many calls. */
    public OptionalInt last(LedgerName name) {
        if (!exists(name, 1)) {
            return exists(name, 0) ? OptionalInt.of(0) : OptionalInt.empty();
        }
        int present = 1;
        int step = 1;
        for (; exists(name, present + step); step *= 2) {
            present += step;
        }
        for (step /= 2; step > 0; step /= 2) {
            present += exists(name, present + step) ? step : 0;
        }
        return OptionalInt.of(present);
    }

    /** Whether these keys of a workflow id hold the ledger of a run that has not ended. */
    boolean holdsOpenRun(Set<String> keys) {
        Map<String, String> lastByRun = new HashMap<>();
        List<String> firsts = new ArrayList<>();
        for (String key : keys) {
            Matcher entry = ENTRY.matcher(key);
            if (entry.matches() && entry.group(1).equals(LedgerName.RUN)) {
                if (number(key) == 0) {
                    firsts.add(key);
                } else {
                    lastByRun.merge(entry.group(2), key, (a, b) -> number(a) > number(b) ? a : b);
                }
            }
        }
        for (String key : firsts) {
            state.read(key).ifPresent(first -> lastByRun.putIfAbsent(RunSnapshots.hash(first.path("state")), key));
        }
        return lastByRun.values().stream()
                .flatMap(key -> state.read(key).stream())
                .anyMatch(
                        last -> !isKnownFormat(last) || !parse(last).decision().ends());
    }

    /** The number of the entry under this key, or -1 for any other key. */
    static int number(String key) {
        Matcher entry = ENTRY.matcher(key);
        return entry.matches() ? Integer.parseInt(entry.group(3)) : -1;
    }

    private static boolean isKnownFormat(JsonNode entry) {
        return entry.path("version").asInt(0) == LedgerEntry.VERSION;
    }

    private static LedgerEntry parse(JsonNode entry) {
        if (!isKnownFormat(entry)) {
            // The run waits as it does for a store that is down, until an instance that can read the entry takes it.
            throw new StorageException(
                    "The run's ledger has the format version " + entry.path("version")
                            + ", and this release reads version " + LedgerEntry.VERSION + ". Upgrade this service",
                    null);
        }
        return Stored.read(entry, LedgerEntry.class);
    }
}
