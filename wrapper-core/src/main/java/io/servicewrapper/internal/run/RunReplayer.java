package io.servicewrapper.internal.run;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.support.StoredJson;
import java.util.List;
import java.util.Map;

/** Takes a run that has failed into its next generation. Like the interpreter, it is deterministic. */
public final class RunReplayer {
    private final InterpreterContext context;

    public RunReplayer(InterpreterContext context) {
        this.context = context;
    }

    /**
     * The run of a failed record, about to take the failed step again with a fresh deadline.
     *
     * @param clearedAt the time of the latest cancellation that is to have no hold on it
     * @throws FailureException {@code INVALID_COOKBOOK} if the record was mended in a way that cannot be honoured
     */
    public Run replay(Run run, long now, long clearedAt) {
        MutableRun state = new MutableRun(context, run, now);
        state.origin = state.origin.replayed(clearedAt);
        state.cursor = state.cursor.rewound();
        ReadRewinder.rewind(state, ReadRewinder.forget(state));
        state.startedAt = now;
        state.retries = List.of();
        state.renewDeadline();
        state.forgetStoredCookbook();
        try {
            ReplayEditApplier.apply(state);
        } catch (FailureException e) {
            // State that is gone fails the run where it is needed, with a record that still holds the cookbook.
            if (e.failure().is(ErrorCode.INVALID_COOKBOOK)) {
                throw e;
            }
        }
        return state.freeze();
    }

    /**
     * A run that has ended with writes in doubt, about to undo those that have turned out to have succeeded. It is a new
     * generation, so that its record is no copy of one that may be out already.
     *
     * @param late each such write with its compensation
     */
    public RunEffect reopen(RunEffect.Fail end, Map<InDoubtWrite, OwedCompensation> late, long now) {
        MutableRun state = new MutableRun(context, end.run(), now);
        state.origin = state.origin.replayed(0);
        if (state.cursor instanceof StepCursor.Undone) {
            state.origin = state.origin.undoingAgain();
        }
        late.forEach((doubt, undo) -> {
            InDoubtWriteTracker.add(state, doubt.known(WriteEffect.CERTAIN, true));
            state.owed = state.claimChecks.append(state.owed, List.of(StoredJson.tree(undo)));
        });
        InterpreterMove first = CompensationHandler.begin(
                state, end.stop(), state.claimChecks.append(ChunkedList.EMPTY, end.compensations()), false);
        return new RunInterpreter(context).effects(state, first).get(0);
    }
}
