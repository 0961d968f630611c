package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.DoubtfulReference;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import java.util.List;
import java.util.stream.Stream;

/**
 * Warns of references that the run's data leads astray. It is apart from their resolution, since a template is also
 * filled on trial, and on copies of the run that are thrown away.
 */
final class ReferenceWarnings {
    private ReferenceWarnings() {}

    /** @throws FailureException in the place of a warning, if this service is strict */
    static void note(MutableRun state, List<DoubtfulReference> doubts) {
        for (int i = 0; i < doubts.size(); i++) {
            DoubtfulReference doubt = doubts.get(i);
            doubt.warning(state.scope()).ifPresent(message -> state.warn(doubt.path(), message));
        }
    }

    /** For a step that is about to run. A hidden root in its compensation is told of now, while nothing has been written. */
    static void beforeStep(MutableRun state, StepNode node) {
        if (state.undoing() != null) {
            return;
        }
        note(state, node.doubtsInValues());
        if (node.step() instanceof Step.Task task && task.compensate() != null) {
            note(
                    state,
                    all(state.node(task.compensate().id()))
                            .filter(doubt -> !doubt.tentative())
                            .toList());
        }
    }

    /** For a compensation whose input is being resolved. It never fails, since the write must still be undone. */
    static void ofCompensation(MutableRun state, StepNode undo, RunReferenceLookup scope) {
        all(undo)
                .forEach(doubt -> doubt.warning(scope)
                        .ifPresent(message -> state.warnings = RunWarnings.add(state.warnings, doubt.path(), message)));
    }

    private static Stream<DoubtfulReference> all(StepNode node) {
        return Stream.concat(node.doubtsInCondition().stream(), node.doubtsInValues().stream());
    }
}
