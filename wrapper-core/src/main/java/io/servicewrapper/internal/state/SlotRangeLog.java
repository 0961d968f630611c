package io.servicewrapper.internal.state;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.support.StoredJson;
import io.servicewrapper.spi.StorageException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import tools.jackson.databind.JsonNode;

/**
 * The ranges in which the slots of one round are claimed, as far as this instance knows them. A range is one object,
 * named by its first slot, and gives one slot to each lane that was waiting on the instance that stored it. So many
 * lanes share a put, and no lane holds a slot that it is not about to begin.
 *
 * <p>Ranges follow each other without a gap, and put-if-absent alone decides what they hold. The lock only makes lanes
 * gather while a put is under way.
 */
final class SlotRangeLog {
    private static final int VERSION = 1;

    /** @param lanes the owner of each slot in turn. A range with none has stopped the loop */
    private record Range(
            @JsonProperty("version") int version,
            @JsonProperty("lanes") List<Integer> lanes) {}

    /** A lane's slot, and the first slot of the range after the one that holds it. */
    record Place(int slot, int nextRange) {}

    private record Request(int claimant, int from) {}

    private final StateBucket state;
    private final String folder;
    private final int slots;
    private final BooleanSupplier mustStop;
    private final Map<Integer, List<Integer>> known = new ConcurrentHashMap<>();
    private final Queue<Request> waiting = new ConcurrentLinkedQueue<>();

    /** All ranges before this slot are in the store. */
    private final AtomicInteger storedUpTo = new AtomicInteger();

    /** Fair, so that the lanes which a put has served leave before the next put begins. */
    private final Lock appending = new ReentrantLock(true);

    /** @param mustStop asked before each put, whether to stop the loop in place of giving out further slots */
    SlotRangeLog(StateBucket state, String folder, int slots, BooleanSupplier mustStop) {
        this.state = state;
        this.folder = folder;
        this.slots = slots;
        this.mustStop = mustStop;
    }

    /**
     * The claimant's first slot in the range that begins at {@code from} or in a later one, which is stored if need be.
     *
     * @param claimant a lane, or {@link SlotClaimStore#STOP}
     */
    Optional<Place> claim(int claimant, int from) {
        storedUpTo.accumulateAndGet(from, Math::max);
        int first = skipOthers(claimant, from);
        // A lane that is back from a slow item catches up without the lock, and so holds up no other.
        while (!answers(claimant, first) && first < storedUpTo.get() && read(first)) {
            first = skipOthers(claimant, first);
        }
        if (!answers(claimant, first)) {
            first = append(new Request(claimant, first));
        }
        List<Integer> lanes = known.getOrDefault(first, List.of());
        return lanes.isEmpty()
                ? Optional.empty()
                : Optional.of(new Place(first + lanes.indexOf(claimant), first + lanes.size()));
    }

    /** Stores or reads ranges until one answers the request, unless another thread has done so. Gives its first slot. */
    private int append(Request request) {
        waiting.add(request);
        appending.lock();
        try {
            int first = skipOthers(request.claimant(), request.from());
            boolean behind = false;
            while (!answers(request.claimant(), first)) {
                behind = (behind && read(first)) || !put(first);
                first = skipOthers(request.claimant(), first);
            }
            return first;
        } finally {
            appending.unlock();
            waiting.remove(request);
        }
    }

    /** Tells whether this put was the first. Either way the range is known afterwards. */
    private boolean put(int first) {
        List<Integer> lanes = mustStop.getAsBoolean() ? List.of() : lanesWaitingFor(first);
        boolean stored = state.putIfAbsent(folder + first, new Range(VERSION, lanes));
        remember(first, stored ? lanes : lanesOf(state.require(folder + first)));
        return stored;
    }

    /** Only a lane that has no slot in any range since its last may get one here, or its copies would part ways. */
    private List<Integer> lanesWaitingFor(int first) {
        List<Integer> claimants = waiting.stream()
                .filter(request -> skipOthers(request.claimant(), request.from()) == first)
                .map(Request::claimant)
                .distinct()
                .toList();
        return claimants.contains(SlotClaimStore.STOP)
                ? List.of()
                : claimants.subList(0, Math.min(claimants.size(), slots - first));
    }

    /** The first range from there on that is unknown, has stopped the loop or has a slot for the claimant. */
    private int skipOthers(int claimant, int from) {
        int first = from;
        List<Integer> lanes = known.get(first);
        while (lanes != null && !lanes.isEmpty() && !lanes.contains(claimant)) {
            first += lanes.size();
            lanes = known.get(first);
        }
        return first;
    }

    /** Whether the search ends at that range. Another thread may have learnt of it since it was found unknown. */
    private boolean answers(int claimant, int first) {
        List<Integer> lanes = known.get(first);
        return lanes == null ? first >= slots : lanes.isEmpty() || lanes.contains(claimant);
    }

    private boolean read(int first) {
        Optional<JsonNode> stored = state.read(folder + first);
        stored.ifPresent(range -> remember(first, lanesOf(range)));
        return stored.isPresent();
    }

    private void remember(int first, List<Integer> lanes) {
        known.put(first, lanes);
        storedUpTo.accumulateAndGet(first + lanes.size(), Math::max);
    }

    private static List<Integer> lanesOf(JsonNode range) {
        if (range.path("version").asInt(0) != VERSION) {
            // The lane waits as it does for a store that is down, until an instance that can read the range takes it.
            throw new StorageException(
                    "A range of the loop's items has the format version " + range.path("version")
                            + ", and this release reads version " + VERSION + ". Upgrade this service",
                    null);
        }
        return StoredJson.read(range, Range.class).lanes();
    }
}
