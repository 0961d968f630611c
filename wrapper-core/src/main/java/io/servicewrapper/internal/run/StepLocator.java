package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.failure.ErrorCode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds steps by their ids. Each shipped cookbook has ids of its own, so what an id means depends on the frames around it.
 * A depth is the number of those frames.
 */
record StepLocator(Cookbook cookbook, int top, List<ControlFrame> frames) {

    StepNode node(int depth, String id) {
        ShippedCookbook shipped = shipped(depth);
        if (shipped == null) {
            return cookbook.node(
                    depth > 0 && frames.get(0) instanceof ControlFrame.Undoing undoing
                            ? undoing.undo().top()
                            : top,
                    id);
        }
        StepNode node = shipped.find(id);
        if (node == null) {
            throw ErrorCode.MALFORMED_MESSAGE.exception("The run is at the step \"" + id + "\", which the cookbook \""
                    + shipped.name() + "\" lacks. Was the message edited?");
        }
        return node;
    }

    /** The step of the frame at that depth. */
    Step stepAt(int depth) {
        ControlFrame frame = frames.get(depth);
        return node(frame instanceof ControlFrame.Undoing ? depth + 1 : depth, frame.step())
                .step();
    }

    /** The cookbook whose ids count inside all frames, unless it is the run's own. */
    @Nullable
    ShippedCookbook shipped() {
        return shipped(frames.size());
    }

    private @Nullable ShippedCookbook shipped(int depth) {
        for (int i = depth - 1; i >= 0; i--) {
            if (frames.get(i) instanceof ControlFrame.Call call) {
                return call.called();
            }
            if (frames.get(i) instanceof ControlFrame.Undoing undoing
                    && undoing.undo().called() != null) {
                return ShippedCookbook.of(undoing.undo().called().text());
            }
        }
        return null;
    }

    ControlFrame.@Nullable Call innermostCall() {
        for (int i = frames.size() - 1; i >= 0; i--) {
            if (frames.get(i) instanceof ControlFrame.Call call) {
                return call;
            }
        }
        return null;
    }

    /** The depth of the outermost call, or else the number of frames. */
    int outermostCall() {
        int depth = 0;
        while (depth < frames.size() && !(frames.get(depth) instanceof ControlFrame.Call)) {
            depth++;
        }
        return depth;
    }

    /** The ids of the tasks whose calls are around the cursor, outermost first. */
    List<String> calls() {
        List<String> calls = new ArrayList<>();
        for (ControlFrame frame : frames) {
            if (frame instanceof ControlFrame.Undoing undoing) {
                calls.addAll(undoing.undo().calls());
            } else if (frame instanceof ControlFrame.Call) {
                calls.add(frame.step());
            }
        }
        return calls;
    }

    /** An id inside all frames as the whole run knows it, such as {@code checkout/reserve}. */
    String qualified(String id) {
        return frames.isEmpty() ? id : qualified(calls(), id);
    }

    static String qualified(List<String> calls, String id) {
        return calls.isEmpty() ? id : String.join("/", calls) + "/" + id;
    }

    /** Whether a failure that leaves the frame at that depth goes to the {@code on_error} of the frame's step. */
    boolean catchesAt(int depth) {
        ControlFrame frame = frames.get(depth);
        return !(frame instanceof ControlFrame.Recovery || frame instanceof ControlFrame.Holding)
                && mayCatchAt(depth)
                && stepAt(depth).header().catches();
    }

    /** A compensation has no {@code on_error}, but the steps of a cookbook that it calls may. */
    boolean mayCatchAt(int depth) {
        return frames.isEmpty() || !(frames.get(0) instanceof ControlFrame.Undoing) || depth > outermostCall();
    }
}
