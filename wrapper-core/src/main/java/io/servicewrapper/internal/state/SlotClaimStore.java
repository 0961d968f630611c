package io.servicewrapper.internal.state;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.servicewrapper.internal.run.ControlFrame;
import io.servicewrapper.internal.run.FanOutRound;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.SlotClaim;
import io.servicewrapper.internal.support.BlockingCacheLoader;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;
import tools.jackson.databind.node.IntNode;

/**
 * Shares out the slots of a concurrent loop among its lanes, whichever instances they run on. A claim never changes, and
 * a lane takes the first slot after its own that is free or that it has claimed before. So every copy of a lane's message
 * takes the same way.
 *
 * <p>A round's first claim settles how all are made: one by one, as {@code slot-N}, or in the ranges of a
 * {@link SlotRangeLog}. Release 0.1.0 knows only the first way, and must claim nothing in a round that goes the second.
 * So such a round has a stop at its first free slot, and a lane that has claimed in a range keeps a bookmark past the
 * last slot. A lane that comes to 0.1.0 then ends after its item, and the join starts another round for what is left.
 */
public final class SlotClaimStore {

    /** Owns the slot from which no more are claimed one by one. */
    static final int STOP = -1;

    /** A smaller round would not win back the put that opens its ranges. */
    private static final int LEAST_LANES_FOR_RANGES = 3;

    private static final int LEAST_SLOTS_PER_LANE_FOR_RANGES = 3;

    private final StateBucket state;
    private final boolean legacyKeys;
    private final Predicate<Run> mayOpenRanges;

    /** Lanes pass over each other's claims. */
    private final Cache<String, Integer> owners = cache(20_000);

    private final Cache<String, SlotRangeLog> logs = cache(1000);

    /**
     * @param legacyKeys whether services of 0.1.0 may take turns
     * @param mayOpenRanges asked of a lane that is about to make the first claim of its round
     */
    public SlotClaimStore(StateBucket state, boolean legacyKeys, Predicate<Run> mayOpenRanges) {
        this.state = state;
        this.legacyKeys = legacyKeys;
        this.mayOpenRanges = mayOpenRanges;
    }

    /** The lane's next slot, unless there are no more or the loop has been stopped. */
    public Optional<SlotClaim> claim(Run run) {
        return claim(run, run.lane().lane());
    }

    /** Slots are claimed in order, so a failed lane that marks the next free one keeps all others from going on. */
    public void stop(Run run) {
        claim(run, STOP);
    }

    private Optional<SlotClaim> claim(Run run, int claimant) {
        ControlFrame.Lane lane = run.lane();
        FanOutRound round = lane.round();
        if (lane.slot() >= round.slots()) {
            return claimInRange(run, claimant, lane.slot() - round.slots());
        }
        String folder = JoinBarrier.folder(run);
        for (int slot = Math.max(lane.slot() + 1, round.lanes()); slot < round.slots(); slot++) {
            boolean settlesWay = slot == round.lanes() && suitsRanges(run);
            if (settlesWay && claimant == STOP) {
                // A stop at this slot reads as the opening of ranges, so they must be closed before a lane can see it.
                claimInRange(run, STOP, slot);
            }
            int owner = BlockingCacheLoader.get(
                    owners,
                    folder + "slot-" + slot,
                    key -> state.settle(key, IntNode.valueOf(settlesWay && mayOpenRanges.test(run) ? STOP : claimant))
                            .intValue());
            if (owner == STOP) {
                return settlesWay ? claimInRange(run, claimant, slot) : Optional.empty();
            }
            if (owner == claimant) {
                return Optional.of(new SlotClaim(slot, slot));
            }
        }
        return Optional.empty();
    }

    /**
     * The same for all lanes of a round. One that no replay has begun follows a round that ended early, and goes one by
     * one, so that a service of 0.1.0 that nobody has heard of cannot end round after round.
     */
    private static boolean suitsRanges(Run run) {
        FanOutRound round = run.lane().round();
        return round.lanes() >= LEAST_LANES_FOR_RANGES
                && round.slots() >= round.lanes() * LEAST_SLOTS_PER_LANE_FOR_RANGES
                && round.number() <= run.progress().origin().generation();
    }

    private Optional<SlotClaim> claimInRange(Run run, int claimant, int from) {
        int slots = run.lane().round().slots();
        return logs.get(JoinBarrier.folder(run), join -> newLog(join, slots))
                .claim(claimant, from)
                .map(place -> new SlotClaim(place.slot(), slots + place.nextRange()));
    }

    /**
     * A lane that fails on 0.1.0 cannot stop the ranges, so its end at the join does. The ranges lie beside the join's
     * folder, which keeps the listing of that folder short.
     */
    private SlotRangeLog newLog(String join, int slots) {
        String folder = join.substring(0, join.length() - 1) + "-ranges/";
        return new SlotRangeLog(state, folder, slots, () -> legacyKeys && JoinBarrier.hasAnyEnd(state, join));
    }

    private static <V> Cache<String, V> cache(int size) {
        return Caffeine.newBuilder()
                .maximumSize(size)
                .expireAfterWrite(Duration.ofMinutes(1))
                .executor(Runnable::run)
                .build();
    }
}
