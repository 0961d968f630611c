package io.servicewrapper.internal.simulation;

import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The part of {@link HistoryChecker} that judges exclusive keys. */
final class KeyChecker {

    /** The places of a holder's first and last write. It has held the key at both, and in between. */
    private record Tenure(String key, String holder, int from, int to) {}

    private final SimulationHistory history;
    private final List<String> broken;

    KeyChecker(SimulationHistory history, List<String> broken) {
        this.history = history;
        this.broken = broken;
    }

    void check() {
        if (!history.rivalsOpen.isEmpty()) {
            broken.add("A run never got its key: " + history.rivalsOpen);
        }
        if (!history.holdersAtTheEnd.isEmpty()) {
            broken.add("A key was left held: " + history.holdersAtTheEnd);
        }
        // A call that an instance begins after the run has given it up is beyond any key.
        if (!history.stoodStill
                && history.records.stream()
                        .noneMatch(record ->
                                record.body().path("error_code").asString("").equals("POISON_MESSAGE"))) {
            checkLimits(tenures());
        }
    }

    private void checkLimits(Collection<Tenure> tenures) {
        for (Tenure one : tenures) {
            List<String> holders = tenures.stream()
                    .filter(other -> other.key.equals(one.key) && other.from <= one.from && one.from <= other.to)
                    .map(Tenure::holder)
                    .toList();
            if (holders.size() > GeneratedComposition.KEY_LIMITS.get(one.key)) {
                broken.add("A key had more holders than its limit: " + holders);
            }
        }
    }

    /**
     * Only the first call of a write counts, since a copy may repeat one late. A run that fails gives its keys up.
     */
    private Collection<Tenure> tenures() {

        Set<String> called = new HashSet<>();
        Map<String, Tenure> tenures = new LinkedHashMap<>();
        for (SimulationHistory.CallUnderKeys call : history.callsUnderKeys) {
            if (called.add(call.idempotencyKey())) {
                call.holding().forEachEntry((key, name) -> {
                    String holder = name.asString();
                    boolean alone = history.failureStored && !holder.startsWith(SimulatedRivals.PREFIX);
                    tenures.merge(
                            key + holder + (alone ? call.place() : ""),
                            new Tenure(key, holder, call.place(), call.place()),
                            (first, later) -> new Tenure(key, holder, first.from, later.to));
                });
            }
        }
        return tenures.values();
    }
}
