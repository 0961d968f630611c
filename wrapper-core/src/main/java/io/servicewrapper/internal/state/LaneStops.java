package io.servicewrapper.internal.state;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.json.Stored;
import io.servicewrapper.internal.run.Event;
import io.servicewrapper.internal.run.LaneStopRules;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.Stop;
import java.util.Optional;

/** The marks by which a lane that has failed tells the other lanes of a join to stop. */
public final class LaneStops {
    private record Mark(
            @JsonProperty("lane") String lane,
            @JsonProperty("stop") Stop stop) {}

    private final StateBucket state;

    public LaneStops(StateBucket state) {
        this.state = state;
    }

    /** Leaves the marks of a lane that has ended with this failure. Tells whether it was the first at any of them. */
    public boolean mark(Run run, Stop stop) {
        String lane = run.laneName(run.progress().frames().size() - 1);
        boolean first = false;
        for (int depth : LaneStopRules.stoppedBy(run, stop)) {
            first |= state.settle(key(run, depth), Stored.tree(new Mark(lane, stop)))
                    .path("lane")
                    .asString()
                    .equals(lane);
        }
        return first;
    }

    /** What keeps the run from the wait at its cursor, or else from the task there, if anything does. */
    public Optional<Event> find(Run run, boolean atWait) {
        return LaneStopRules.heeded(run, atWait).stream()
                .flatMap(depth -> state.read(key(run, depth)).stream())
                .findFirst()
                .map(mark -> new Event.Stopped(Stored.read(mark, Mark.class).stop()));
    }

    private static String key(Run run, int depth) {
        return StateBucket.folder(run.ids().workflowId()) + "joins/" + run.joinKey(depth) + "/stopped";
    }
}
