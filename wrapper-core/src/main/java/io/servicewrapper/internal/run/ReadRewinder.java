package io.servicewrapper.internal.run;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes a replay back to the first step since the last write inside an exclusive step. Others have had the key meanwhile, so
 * what the run has read under it is stale. A write in doubt counts as a write, since it must be sent again as it was.
 */
final class ReadRewinder {
    private ReadRewinder() {}

    /** For a step that is about to begin. */
    static void notePosition(MutableRun state) {
        if (state.composition == null || state.composition.rewind() != null || state.undoing() != null) {
            return;
        }
        boolean justAcquired = state.attempt() == 1 && state.ownFrame() instanceof ControlFrame.Holding;
        if (!justAcquired && !(state.cursor instanceof StepCursor.Before)) {
            return;
        }
        int outermost = outermostHolding(state);
        if (outermost >= 0) {
            int depth = Math.max(outermost, state.innermostLane()) + 1;
            RewindPoint point = new RewindPoint(
                    depth,
                    List.copyOf(state.frames.subList(depth, state.frames.size())),
                    state.cursor.step(),
                    state.keptOutputs(ClaimCheckWriter.CARRIED_BYTES));
            state.compose(composition -> composition.rewindingTo(point));
        }
    }

    static void noteWrite(MutableRun state) {
        if (state.composition != null && outermostHolding(state) >= 0) {
            state.compose(CompositionState::afterWrite);
        }
    }

    /** Gives the point that the run had, if any. */
    static @Nullable RewindPoint forget(MutableRun state) {
        RewindPoint point = state.composition == null ? null : state.composition.rewind();
        if (point != null) {
            state.compose(composition -> composition.rewindingTo(null));
        }
        return point;
    }

    static void rewind(MutableRun state, @Nullable RewindPoint point) {
        if (point != null) {
            state.frames.subList(point.depth(), state.frames.size()).clear();
            point.frames()
                    .forEach(frame -> state.frames.add(
                            frame instanceof ControlFrame.Holding holding ? holding.with(null) : frame));
            state.cursor = new StepCursor.Before(point.step());
            state.setOutputs(point.outputs());
        }
    }

    private static int outermostHolding(MutableRun state) {
        return IntStream.range(0, state.frames.size())
                .filter(depth -> state.frames.get(depth) instanceof ControlFrame.Holding)
                .findFirst()
                .orElse(-1);
    }
}
