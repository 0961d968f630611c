package io.servicewrapper.internal.gateway.history;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs in memory, in two tiers that are each bounded by count and bytes. When the first is full, its least recently
 * written run is evicted. If that run has a dead letter, its state moves to the second tier, so that lists still show
 * it.
 */
final class BoundedRunCache {
    private static final int RUN_OVERHEAD = 600;

    private final int maxRuns;
    private final long maxBytes;
    private final boolean keepsDeadLetters;
    private final Tier whole = new Tier();
    private final Tier deadLetters = new Tier();
    private final NavigableMap<String, StoredRun> byKey = new TreeMap<>();
    private final NavigableMap<RunListPosition, StoredRun> newestFirst =
            new ConcurrentSkipListMap<>(Comparator.reverseOrder());
    private volatile boolean overflowed;

    private final class Tier {
        private final Map<String, Long> weights = new LinkedHashMap<>();
        private long bytes;

        void add(StoredRun run) {
            long weight = RUN_OVERHEAD
                    + 2L * run.state().bytes().length
                    + StepEventLog.weight(run.events())
                    + (run.document() == null ? 0 : run.document().length);
            weights.put(run.key(), weight);
            bytes += weight;
        }

        void remove(String key) {
            bytes -= requireNonNullElse(weights.remove(key), 0L);
        }

        /** The latest run stays, however large it is. */
        boolean overfull() {
            return weights.size() > maxRuns || (bytes > maxBytes && weights.size() > 1);
        }

        StoredRun eldest() {
            return requireNonNull(byKey.get(weights.keySet().iterator().next()));
        }
    }

    BoundedRunCache(int maxRuns, long maxBytes, boolean keepsDeadLetters) {
        this.maxRuns = maxRuns;
        this.maxBytes = maxBytes;
        this.keepsDeadLetters = keepsDeadLetters;
    }

    synchronized void put(StoredRun run) {
        place(run, whole);
        while (whole.overfull()) {
            StoredRun eldest = whole.eldest();
            if (keepsDeadLetters && eldest.state().hasDeadLetter()) {
                putDeadLetter(eldest);
            } else {
                remove(eldest.key());
            }
        }
    }

    synchronized void putDeadLetter(StoredRun run) {
        place(new StoredRun(run.key(), run.state(), List.of(), null), deadLetters);
        while (deadLetters.overfull()) {
            remove(deadLetters.eldest().key());
            overflowed = true;
        }
    }

    synchronized void remove(String key) {
        StoredRun run = byKey.remove(key);
        if (run != null) {
            newestFirst.remove(run.position());
            whole.remove(key);
            deadLetters.remove(key);
        }
    }

    synchronized @Nullable StoredRun get(String key) {
        return byKey.get(key);
    }

    synchronized Optional<StoredRun> newestUnder(String key) {
        // Keys are hex digits, so "g" sorts after all that can follow.
        return byKey.subMap(key, key + "g").values().stream().max(Comparator.comparing(StoredRun::position));
    }

    /** Newest first. It takes no lock, so a long scan holds up no write. */
    Stream<StoredRun> after(@Nullable RunListPosition position) {
        return (position == null ? newestFirst : newestFirst.tailMap(position, false)).values().stream();
    }

    synchronized boolean hasRoomForDeadLetters() {
        return deadLetters.weights.size() < maxRuns && deadLetters.bytes < maxBytes;
    }

    /** Whether the bucket may hold dead letters that neither tier knows of. */
    boolean overflowed() {
        return overflowed;
    }

    private void place(StoredRun run, Tier tier) {
        // The new entry goes in before the old one leaves, so that a scan never misses the run.
        newestFirst.put(run.position(), run);
        StoredRun old = byKey.put(run.key(), run);
        if (old != null && !old.position().equals(run.position())) {
            newestFirst.remove(old.position());
        }
        whole.remove(run.key());
        deadLetters.remove(run.key());
        tier.add(run);
    }
}
