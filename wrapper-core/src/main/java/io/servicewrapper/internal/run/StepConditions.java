package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Condition;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.FailureException;
import tools.jackson.databind.JsonNode;

/** Decides the conditions by which steps are skipped. */
final class StepConditions {
    private StepConditions() {}

    /**
     * Whether the step at the cursor is skipped. The sender decides, since the step's service may not know conditions.
     * The receiver decides again, with the same result, since the sender may not have known them.
     *
     * @throws FailureException if the condition cannot be decided
     */
    static boolean skips(MutableRun state, Step step) {
        Condition condition = step.header().condition();
        return condition != null
                && state.attempt() == 1
                && state.atCompensation() == null
                && !condition.holds(state.scope());
    }

    /**
     * Whether a task that has given this output has a compensation. Its condition is decided now, as its input is. One
     * that cannot be decided is owed, and fails when its turn comes, so that the record tells of it. Nothing undoes a compensation.
     */
    static boolean owesCompensation(MutableRun state, Step.Task task, JsonNode output) {
        Step.Task undo = task.compensate();
        try {
            return undo != null
                    && state.undoing() == null
                    && (undo.header().condition() == null
                            || holds(undo, RunReferenceLookup.ofCompensation(state, task, output)));
        } catch (FailureException e) {
            return true;
        }
    }

    /** @throws FailureException if the condition cannot be decided */
    static boolean holds(Step step, RunReferenceLookup scope) {
        Condition condition = step.header().condition();
        return condition == null || condition.holds(scope);
    }
}
