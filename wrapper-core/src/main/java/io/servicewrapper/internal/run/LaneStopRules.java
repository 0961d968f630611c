package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.ErrorCode;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Which lanes stop when another has failed. A lane is named by the depth of its frame. */
public final class LaneStopRules {
    private LaneStopRules() {}

    /**
     * The lanes around a failure whose siblings are to stop: those with {@code fail_fast} that the failure will reach, and
     * the outermost if no {@code on_error} will catch it. A cancellation reaches every lane by itself.
     *
     * @param run a lane that has ended with that failure
     */
    public static List<Integer> stoppedBy(Run run, StepFailure stop) {
        if (stop.relayed() || stop.failure().is(ErrorCode.CANCELLED)) {
            return List.of();
        }
        List<ControlFrame> frames = run.progress().frames();
        Set<Integer> depths = new TreeSet<>();
        for (int depth = frames.size() - 1; depth >= 0; depth--) {
            if (failsFast(run, depth)) {
                depths.add(depth);
            }
            if (run.locator().catchesAt(depth) && !FallbackHandler.endsRun(stop.failure())) {
                return List.copyOf(depths);
            }
        }
        depths.add(run.laneDepths().get(0));
        return List.copyOf(depths);
    }

    /** The lanes around the cursor whose failed siblings keep it from a wait, or else from a task. */
    public static List<Integer> heeded(Run run, boolean atWait) {
        List<Integer> lanes = run.laneDepths();
        return lanes.stream()
                .filter(depth -> (atWait && depth.equals(lanes.get(0))) || failsFast(run, depth))
                .toList();
    }

    private static boolean failsFast(Run run, int depth) {
        return run.progress().frames().get(depth) instanceof ControlFrame.Lane
                && run.stepAt(depth) instanceof Step.Parallel parallel
                && parallel.failFast();
    }
}
