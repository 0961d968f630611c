package io.servicewrapper.internal.state;

import io.servicewrapper.internal.run.LaneEnd;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.support.StoredJson;
import io.servicewrapper.spi.StoredObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.node.IntNode;

/** Where the lanes of a fan-out meet again, whichever instances they run on. */
public final class JoinBarrier {

    private static final String AHEAD = "ahead/";
    private static final String CLOSED = "closed";

    private final StateBucket state;

    public JoinBarrier(StateBucket state) {
        this.state = state;
    }

    /**
     * Leaves a lane's end at its join. Lanes meet in pairs, as in a tournament: the first to reach a meeting marks it
     * with its side and stops, and the second goes on to the next. That is two meetings a lane on average, however
     * many there are. The marks decide for good, so every copy of the last lane closes the join, and no other does.
     *
     * @return the ends of all lanes, if this one has closed the join
     */
    public Optional<List<LaneEnd>> arrive(Run run, LaneEnd end) {
        int lanes = run.lane().round().lanes();
        int own = run.lane().lane();
        if (lanes == 1) {
            return Optional.of(List.of(end));
        }
        String folder = folder(run);
        boolean ahead = !state.putIfAbsent(folder + "end-" + own, end) && isAhead(end, folder + "end-" + own);
        if (ahead) {
            state.putIfAbsent(folder + AHEAD + own + "-" + end.owes(), end);
        }
        boolean closes = isLast(folder, own, lanes)
                || (ahead
                        && IntStream.range(0, lanes)
                                .allMatch(lane ->
                                        state.read(folder + "end-" + lane).isPresent()));
        if (!closes) {
            return Optional.empty();
        }
        state.putIfAbsent(folder + CLOSED, true);
        return Optional.of(ends(folder, lanes));
    }

    /** Whether these keys of a workflow id show a join that some lanes have reached, and none has closed. */
    static boolean holdsOpenJoin(Set<String> keys) {
        return keys.stream()
                .filter(key -> key.contains("/end-"))
                .anyMatch(key -> !keys.contains(key.substring(0, key.lastIndexOf('/') + 1) + CLOSED));
    }

    /** Whether a lane has reached the join with that folder. */
    static boolean hasAnyEnd(StateBucket state, String folder) {
        try (Stream<StoredObject> objects = state.list(folder)) {
            return objects.anyMatch(object -> object.key().startsWith(folder + "end-"));
        }
    }

    private boolean isLast(String folder, int own, int lanes) {
        for (int level = 0; (1 << level) < lanes; level++) {
            int side = own >> level;
            boolean hasPartner = ((side ^ 1) << level) < lanes;
            if (hasPartner
                    && state.settle(folder + "meeting-" + level + "-" + side / 2, IntNode.valueOf(side))
                                    .intValue()
                            == side) {
                return false;
            }
        }
        return true;
    }

    /**
     * After a crash there may be two copies of a lane, and a cancellation or a timeout stops each where it is. The first
     * end counts, but what the other copy has finished must be undone too, even if that closes the join once more.
     */
    private boolean isAhead(LaneEnd end, String firstEnd) {
        return end.owes() > 0 && end.owes() > end(firstEnd).owes();
    }

    private List<LaneEnd> ends(String folder, int lanes) {
        List<LaneEnd> ends = IntStream.range(0, lanes)
                .mapToObj(lane -> end(folder + "end-" + lane))
                .collect(Collectors.toCollection(ArrayList::new));
        if (ends.stream().anyMatch(end -> end.halted() != null)) {
            try (Stream<StoredObject> ahead = state.list(folder + AHEAD)) {
                ahead.map(StoredObject::key).forEach(key -> {
                    int lane = Integer.parseInt(key.substring(key.lastIndexOf('/') + 1, key.lastIndexOf('-')));
                    ends.set(lane, ends.get(lane).owingAs(end(key)));
                });
            }
        }
        return ends;
    }

    private LaneEnd end(String key) {
        return StoredJson.read(state.require(key), LaneEnd.class);
    }

    static String folder(Run run) {
        return StateBucket.folder(run.ids().workflowId()) + "joins/" + run.joinKey() + "/";
    }
}
