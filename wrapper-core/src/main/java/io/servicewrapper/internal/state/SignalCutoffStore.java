package io.servicewrapper.internal.state;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.message.RunSnapshotCodec;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunOrigin;
import io.servicewrapper.internal.support.StoredJson;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Keeps the signals that were meant for one run from the next run with its workflow id. The first run of an id takes any
 * signal, since a signal may overtake its run. A later one takes only those that came after it.
 */
final class SignalCutoffStore {
    /**
     * From when a run takes signals.
     *
     * @param sent for a signal with a stamp, in microseconds
     * @param stored for one without, in milliseconds
     */
    record Cutoff(
            @JsonProperty("sent") long sent,
            @JsonProperty("stored") long stored) {
        static final Cutoff NONE = new Cutoff(0, 0);

        boolean admits(long sentAt, long storedAt) {
            return sentAt != 0 ? sentAt >= sent : storedAt >= stored;
        }
    }

    private final StateBucket state;
    private final LedgerStore ledgers;

    SignalCutoffStore(StateBucket state) {
        this.state = state;
        this.ledgers = new LedgerStore(state);
    }

    /** It is found once for each run, and then stored, so that all lanes and copies go by the same. */
    Cutoff of(Run run) {
        String id = run.ids().workflowId();
        String hash = run.progress().origin().hash();
        String key = StateBucket.folder(id) + "cutoffs/" + hash;
        return StoredJson.read(
                state.read(key).orElseGet(() -> state.settle(key, StoredJson.tree(find(id, hash)))), Cutoff.class);
    }

    /** That of the latest run of an id. */
    Cutoff ofLatest(String workflowId) {
        List<LedgerEntry> firsts = ledgers.firstEntries(workflowId);
        return firsts.size() < 2
                ? Cutoff.NONE
                : after(Collections.max(firsts, Comparator.comparingLong(LedgerEntry::at)));
    }

    private Cutoff find(String workflowId, String hash) {
        Map<Boolean, List<LedgerEntry>> firsts = ledgers.firstEntries(workflowId).stream()
                .collect(Collectors.partitioningBy(entry ->
                        RunSnapshotCodec.hash(requireNonNull(entry.state())).equals(hash)));
        return requireNonNull(firsts.get(true)).stream()
                .filter(own -> requireNonNull(firsts.get(false)).stream().anyMatch(other -> other.at() <= own.at()))
                .findFirst()
                .map(SignalCutoffStore::after)
                .orElse(Cutoff.NONE);
    }

    private static Cutoff after(LedgerEntry first) {
        RunOrigin origin = RunSnapshotCodec.origin(requireNonNull(first.state()));
        // After a service of 0.1.0 has had the run these are 0, and it takes any signal, as it would have there.
        long pickedUp = origin.pickedUp();
        return new Cutoff(origin.submitted() == 0 ? pickedUp * 1000 : origin.submitted(), pickedUp);
    }
}
