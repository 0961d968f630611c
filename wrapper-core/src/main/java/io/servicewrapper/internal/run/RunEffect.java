package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Step;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** What the interpreter wants done. */
public sealed interface RunEffect {

    Run run();

    /** Whether it belongs to ending a step, a lane or the run, and takes no further step. */
    default boolean ends() {
        return this instanceof Release
                || this instanceof Claim
                || this instanceof Arrive
                || this instanceof Complete
                || this instanceof Fail;
    }

    /** Invoke the task if it is this service's, or else send the run to the task's service. */
    record Perform(Run run, Step.Task task) implements RunEffect {}

    /** Send the run to the service that its control step names. */
    record Send(Run run, String service) implements RunEffect {}

    /** Bring the run back, no sooner than {@code due}, for another attempt. */
    record RetryAt(Run run, long due) implements RunEffect {}

    /** Bring the run back when its wait ends, at {@code due} unless a signal or a cancellation comes first. */
    record Wait(Run run, long due) implements RunEffect {}

    /** Settle that the run has given up keys, so that others may have them. */
    record Release(Run run) implements RunEffect {}

    /** Hand the run to the user's dispatcher, which sends it back with the result of the delivery. */
    record Dispatch(Run run) implements RunEffect {}

    /** Settle the items or the branches, before any lane begins. The answer is {@link RunEvent.Split}. */
    record Split(Run run) implements RunEffect {}

    /** Find the lane's next slot. The answer is {@link RunEvent.Claimed}. */
    record Claim(Run run) implements RunEffect {}

    /** Leave the lane's end at its join. Only the lane that closes it gets {@link RunEvent.Joined}. */
    record Arrive(Run run, LaneEnd end) implements RunEffect {}

    record Complete(Run run, JsonNode output) implements RunEffect {}

    /** Its {@code compensations} are the results of those that have run, in that order. */
    record Fail(Run run, StepFailure stop, List<JsonNode> compensations) implements RunEffect {}
}
