package io.servicewrapper.internal.state;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.run.LaneStopRules;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.StepFailure;
import io.servicewrapper.internal.support.StoredJson;
import java.util.Optional;

/** The marks by which a lane that has failed tells the other lanes of a join to stop. */
public final class LaneStopStore {
    private record Mark(
            @JsonProperty("lane") String lane,
            @JsonProperty("stop") StepFailure stop) {}

    private final StateBucket state;

    public LaneStopStore(StateBucket state) {
        this.state = state;
    }

    /** Leaves the marks of a lane that has ended with this failure. Tells whether it was the first at any of them. */
    public boolean mark(Run run, StepFailure stop) {
        String lane = run.laneName(run.progress().frames().size() - 1);
        boolean first = false;
        for (int depth : LaneStopRules.stoppedBy(run, stop)) {
            first |= state.settle(key(run, depth), StoredJson.tree(new Mark(lane, stop)))
                    .path("lane")
                    .asString()
                    .equals(lane);
        }
        return first;
    }

    /** What keeps the run from the wait at its cursor, or else from the task there, if anything does. */
    public Optional<RunEvent> find(Run run, boolean atWait) {
        if (run.progress().frames().isEmpty()) {
            return Optional.empty();
        }
        return LaneStopRules.heeded(run, atWait).stream()
                .flatMap(depth -> state.read(key(run, depth)).stream())
                .findFirst()
                .map(mark ->
                        new RunEvent.Stopped(StoredJson.read(mark, Mark.class).stop()));
    }

    private static String key(Run run, int depth) {
        return StateBucket.folder(run.ids().workflowId()) + "joins/" + run.joinKey(depth) + "/stopped";
    }
}
