package io.servicewrapper.internal.state;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.spi.StoredObject;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The numbered entries of one exclusive key. Each is written once, with put-if-absent, and holds the whole state of the key but for
 * its queue: a waiter stands only in the entry by which it has joined. So no entry grows with the queue, or with the key's past.
 */
final class ExclusiveKeyLog {
    static final String FOLDER = "v1/keys/";

    private static final int VERSION = 1;
    private static final String HINT = "latest";
    private static final String ENTRY = "entry-";
    private static final String GONE = "gone-";

    /** A reader starts at the hint and reads on, so it need not be written each time. */
    private static final int ENTRIES_PER_HINT = 4;

    /** @param spot where its run is parked while it waits */
    record Claimant(
            @JsonProperty("claim") String claim,
            @JsonProperty("limit") int limit,
            @JsonProperty("workflow_id") String workflowId,
            @JsonProperty("spot") String spot) {}

    /**
     * It is a stored format.
     *
     * @param waiting how many entries from {@code head} on have a waiter
     * @param head the number of the first entry whose waiter may still wait
     * @param waiter the one that has joined the queue by this entry
     */
    record Entry(
            @JsonProperty("version") int version,
            @JsonProperty("number") long number,
            @JsonProperty("holders") List<Claimant> holders,
            @JsonProperty("waiting") int waiting,
            @JsonProperty("head") long head,
            @JsonProperty("waiter") @Nullable Claimant waiter) {

        static final Entry NONE = new Entry(VERSION, -1, List.of(), 0, 0, null);

        /** The entry after this one. */
        Entry next(List<Claimant> newHolders, int stillWaiting, long newHead, @Nullable Claimant joining) {
            return new Entry(
                    VERSION,
                    number + 1,
                    newHolders,
                    stillWaiting + (joining == null ? 0 : 1),
                    stillWaiting == 0 ? number + 1 : newHead,
                    joining);
        }
    }

    private final StateBucket state;
    private final String folder;

    private ExclusiveKeyLog(StateBucket state, String folder) {
        this.state = state;
        this.folder = folder;
    }

    static ExclusiveKeyLog of(StateBucket state, String key) {
        return new ExclusiveKeyLog(state, FOLDER + StableHash.of(key) + "/");
    }

    Entry last() {
        long hint = hint();
        Optional<Entry> start = read(hint);
        if (start.isEmpty() && hint > 0) {
            // The hint of a writer that had stalled has come after the sweep.
            try (Stream<StoredObject> objects = state.list(folder)) {
                start = read(objects.mapToLong(this::number).max().orElse(0));
            }
        }
        return start.map(this::readOn).orElse(Entry.NONE);
    }

    private long hint() {
        return state.read(folder + HINT).map(JsonNode::longValue).orElse(0L);
    }

    private static boolean isHinted(long number) {
        return number > 0 && number % ENTRIES_PER_HINT == 0;
    }

    /** The last entry, for one who knows this one. */
    Entry readOn(Entry known) {
        Entry last = known;
        for (Optional<Entry> next = read(last.number() + 1); next.isPresent(); next = read(last.number() + 1)) {
            last = next.get();
        }
        return last;
    }

    Optional<Entry> read(long number) {
        return state.read(folder + ENTRY + number)
                .map(json -> StateBucket.parse(json, VERSION, Entry.class, "An exclusive key"));
    }

    /** False if the number was taken, and also if a repeated put has met its own first attempt. */
    boolean append(Entry entry) {
        boolean stored = state.putIfAbsent(folder + ENTRY + entry.number(), entry);
        if (stored && isHinted(entry.number())) {
            state.put(folder + HINT, entry.number());
        }
        return stored;
    }

    /** Notes for good that a claim has been given up, and tells whether this call was the first to. */
    boolean markGone(String claim) {
        return state.putIfAbsent(folder + GONE + claim, true);
    }

    boolean isGone(String claim) {
        return state.exists(folder + GONE + claim);
    }

    /** Removes from every key what is older than the limit and no longer needed. A key's last few entries stay, so that its numbers go on. */
    static void sweep(StateBucket state, Instant limit) {
        state.forEachFolderWithOld(
                FOLDER,
                limit,
                (folder, old) -> new ExclusiveKeyLog(state, folder)
                        .remove(
                                old.stream()
                                        .filter(object -> !object.key().endsWith(HINT))
                                        .toList(),
                                limit));
    }

    private void remove(List<StoredObject> old, Instant limit) {
        // Readers have long been starting at or after an old entry that was given a hint, so none is among those before
        // it.
        long hinted = old.stream()
                .mapToLong(this::number)
                .filter(ExclusiveKeyLog::isHinted)
                .max()
                .orElse(0);
        long firstKept = hinted == 0 ? 0 : Math.min(hinted, hint());
        List<StoredObject> needless = old.stream()
                .filter(object -> number(object) < firstKept)
                .sorted(Comparator.comparingLong(this::number))
                .toList();
        if (needless.isEmpty()) {
            return;
        }
        Entry last = last();
        // A waiter that has left the queue is known only by its mark, which is younger than its entry.
        if (last.waiting() > 0
                && state.modified(folder + ENTRY + last.head())
                        .filter(limit::isBefore)
                        .isEmpty()) {
            return;
        }

        // Earlier entries go first, so that a reader who finds one also finds all after it.
        needless.forEach(object -> state.delete(object.key()));
    }

    /** The number of an entry, or -1 for any other object. */
    private long number(StoredObject object) {
        return object.key().startsWith(folder + ENTRY)
                ? Long.parseLong(object.key().substring(folder.length() + ENTRY.length()))
                : -1;
    }
}
