package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.Code;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.json.Times;
import io.servicewrapper.internal.retry.RetryPolicy;
import java.util.List;

/** Decides what a failure leads to: another attempt, a fallback, the end of a lane, or the end of the run. */
final class Failures {

    private static final int RETRY_ERROR_BYTES = 300;

    private Failures() {}

    static Move retryOrHalt(Strand strand, Event.Failed failed) {
        if (failed.write() != null) {
            Doubts.noteFailure(strand, failed.write());
        }
        if (strand.cancelled()) {
            return new Move.Halt(strand.stop(cancelled(strand), strand.attempt()));
        }
        Failure failure = failed.failure();
        RetryPolicy policy =
                strand.step() instanceof Step.Task task ? task.retry().over(failed.policy()) : failed.policy();
        int attempt = strand.attempt();
        if (!failure.retryable() || failure.is(Code.WORKFLOW_TIMEOUT) || attempt >= policy.maxAttempts()) {
            return new Move.Halt(strand.stop(failure, attempt));
        }
        // The jitter comes from the message's id, so that it differs between runs and yet nothing here is random.
        double jitter = Math.floorMod(strand.freeze().messageId().hashCode(), 1000) / 1000.0;
        long delay = Math.max(policy.delayAfter(attempt, jitter), failure.retryAfterMillis());
        String step = strand.cursor.step();
        strand.addRetries(List.of(new Retry(
                step,
                attempt,
                failure.code(),
                Failure.cut(failure.message(), RETRY_ERROR_BYTES),
                Times.format(strand.now),
                delay)));
        strand.cursor = new Cursor.Attempt(step, attempt + 1);
        // The clock is read in whole milliseconds, so one more keeps the delay from being short.
        long due = strand.now + delay + 1;
        return new Move.Emit(
                new Effect.RetryAt(strand.freeze(), strand.deadline == 0 ? due : Math.min(due, strand.deadline)));
    }

    static Failure cancelled(Strand strand) {
        return Code.CANCELLED.failure("The run was cancelled at step \"" + strand.cursor.step() + "\"");
    }

    /** Unless the run is compensated, the frames stay as they are, so that a replay goes on at the very step. */
    static Move halt(Strand strand, Stop stop) {
        Frame.Undoing undoing = strand.undoing();
        if (undoing != null) {
            return Compensations.after(strand, undoing, stop.failure());
        }
        int lane = strand.innermostLane();
        // Once state has expired, so have the join's other lanes, and a lane that waited for them would vanish.
        if (stop.failure().is(Code.STATE_EXPIRED)) {
            return end(strand, stop, lane < 0 && !strand.owed.isEmpty());
        }
        if (stop.relayed() && lane >= 0) {
            return Lanes.halt(strand, lane, stop);
        }
        Doubts.giveUp(strand);
        return Fallbacks.recover(strand, stop.failure())
                .orElseGet(
                        () -> lane >= 0 ? Lanes.halt(strand, lane, stop) : end(strand, stop, !strand.owed.isEmpty()));
    }

    private static Move end(Strand strand, Stop stop, boolean compensate) {
        if (!(strand.cursor instanceof Cursor.End)) {
            strand.recordOutcome(null);
        }
        return compensate
                ? Compensations.begin(strand, stop, Journal.EMPTY, false)
                : new Move.Emit(new Effect.Fail(strand.freezeWhole(), stop, List.of()));
    }
}
