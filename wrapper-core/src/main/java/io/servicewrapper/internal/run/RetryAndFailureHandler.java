package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.RetryPolicy;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.Timestamps;
import java.util.List;

/** Decides what a failure leads to: another attempt, a fallback, the end of a lane, or the end of the run. */
final class RetryAndFailureHandler {

    private static final int RETRY_ERROR_BYTES = 300;

    private RetryAndFailureHandler() {}

    static InterpreterMove retryOrHalt(MutableRun state, RunEvent.Failed failed) {
        if (failed.write() != null) {
            InDoubtWriteTracker.noteFailure(state, failed.write());
        }
        boolean awaitedKey = ExclusiveStepHandler.abandonWait(state);
        if (state.cancelled()) {
            return new InterpreterMove.Halt(state.stop(cancelled(state), state.attempt()));
        }
        Failure failure = failed.failure();
        RetryPolicy policy = state.step() instanceof Step.Task task
                ? task.retry().over(state.cookbookAtCursor().globalRetry().over(failed.policy()))
                : failed.policy();
        int attempt = state.attempt();
        // To wait for an attempt that cannot come would only turn this error into one that no on_error catches.
        boolean tooLate = failure.retryAfterMillis() > 0
                && state.deadline != 0
                && failure.retryAfterMillis() >= state.deadline - state.now - 1;
        if (!failure.retryable()
                || awaitedKey
                || failure.is(ErrorCode.WORKFLOW_TIMEOUT)
                || attempt >= policy.maxAttempts()
                || tooLate) {
            return new InterpreterMove.Halt(state.stop(failure, attempt));
        }
        // The jitter comes from the message's id, so that it differs between runs and yet nothing here is random.
        double jitter = Math.floorMod(state.freeze().messageId().hashCode(), 1000) / 1000.0;
        long delay = Math.max(policy.delayAfter(attempt, jitter), failure.retryAfterMillis());
        String step = state.cursor.step();
        state.addRetries(List.of(new RetryHistoryEntry(
                state.locator().qualified(step),
                attempt,
                failure.code(),
                Failure.cut(failure.message(), RETRY_ERROR_BYTES),
                Timestamps.format(state.now),
                delay)));
        state.cursor = new StepCursor.Attempt(step, attempt + 1);
        // The clock is read in whole milliseconds, so one more keeps the delay from being short.
        long due = state.now + delay + 1;
        return new InterpreterMove.Emit(
                new RunEffect.RetryAt(state.freeze(), state.deadline == 0 ? due : Math.min(due, state.deadline)));
    }

    static Failure cancelled(MutableRun state) {
        return ErrorCode.CANCELLED.failure("The run was cancelled at step \"" + state.cursor.step() + "\"");
    }

    /** Unless the run is compensated, the frames stay as they are, so that a replay goes on at the very step. */
    static InterpreterMove halt(MutableRun state, StepFailure stop) {
        ExclusiveStepHandler.abandonWait(state);
        int lane = state.innermostLane();
        // Once state has expired, so have the join's other lanes, and a lane that waited for them would vanish.
        if (stop.failure().is(ErrorCode.STATE_EXPIRED)) {
            return end(state, stop, lane < 0 && !state.owed.isEmpty());
        }
        if (stop.relayed() && lane >= 0) {
            return LaneHandler.halt(state, lane, stop);
        }
        InDoubtWriteTracker.giveUp(state);
        return FallbackHandler.recover(state, stop.failure())
                .orElseGet(() ->
                        lane >= 0 ? LaneHandler.halt(state, lane, stop) : end(state, stop, !state.owed.isEmpty()));
    }

    /** Ends the compensation at the cursor if there is one, and else the run's steps. */
    private static InterpreterMove end(MutableRun state, StepFailure stop, boolean compensate) {
        ControlFrame.Undoing undoing = state.undoing();
        if (undoing != null && state.innermostLane() < 0) {
            return CompensationHandler.after(state, undoing, stop.failure());
        }
        if (!(state.cursor instanceof StepCursor.End && state.frames.isEmpty())) {
            state.recordOutcome(null, false);
        }
        ExclusiveStepHandler.keep(state, 0);
        if (!compensate) {
            ExclusiveStepHandler.freeKept(state);
        }
        return compensate
                ? CompensationHandler.begin(state, stop, ChunkedList.EMPTY, false)
                : new InterpreterMove.Emit(new RunEffect.Fail(state.freezeWhole(), stop, List.of()));
    }
}
