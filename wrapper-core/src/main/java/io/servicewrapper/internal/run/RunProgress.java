package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Our own part of a message, kept in {@code cookbook._run}. It is a stored format.
 * Times are milliseconds since 1970.
 *
 * @param step the top-level step that the position belongs to. A peer that has run steps since leaves it behind
 * @param deadline when the run times out, or 0 for never
 * @param startedAt when the top-level step began
 * @param frames the control steps around the cursor, outermost first
 * @param retries the latest retries within the top-level step
 * @param parked the cookbook's name in the claim-check store, while hops inside a loop or a fork leave it there. It has
 *     nothing to do with a run that is parked for a wait
 * @param pending what has happened at the cursor, if the store was down when it was to be acted on, or the
 *     step was held back
 */
public record RunProgress(
        @JsonProperty("version") int version,
        @JsonProperty("origin") RunOrigin origin,
        @JsonProperty("step") String step,
        @JsonProperty("deadline") long deadline,
        @JsonProperty("started_at") long startedAt,
        @JsonProperty("frames") List<ControlFrame> frames,
        @JsonProperty("cursor") StepCursor cursor,
        @JsonProperty("gathered") RunData gathered,
        @JsonProperty("retries") List<RetryHistoryEntry> retries,
        @JsonProperty("parked") @Nullable String parked,
        @JsonProperty("pending") @Nullable RunEvent pending) {

    public static final int VERSION = 1;

    /** That of a run with a {@link CompositionState}. The format is the same but for what such a run adds. */
    public static final int COMPOSED_VERSION = 2;

    static int versionOf(RunData gathered) {
        return gathered.composition() == null ? VERSION : COMPOSED_VERSION;
    }

    RunProgress with(WriteMarker writes) {
        RunData more = new RunData(
                gathered.outputs(),
                gathered.executions(),
                gathered.secrets(),
                gathered.owed(),
                writes,
                gathered.history(),
                gathered.warnings(),
                gathered.composition());
        return with(more);
    }

    RunProgress with(RunData more) {
        return new RunProgress(
                versionOf(more), origin, step, deadline, startedAt, frames, cursor, more, retries, parked, pending);
    }

    RunProgress replyingTo(@Nullable String queue) {
        return new RunProgress(
                version,
                origin.replyingTo(queue),
                step,
                deadline,
                startedAt,
                frames,
                cursor,
                gathered,
                retries,
                parked,
                pending);
    }

    /** When the run times out, counting the wait that has just ended. It is 0 for never, and during a wait. */
    public long runningDeadline() {
        if (deadline == 0 || !(cursor instanceof StepCursor.Waiting waiting)) {
            return deadline;
        }
        return waiting.woken() == 0 ? 0 : deadline + Math.max(0, waiting.woken() - waiting.since());
    }

    /** Whether the run needs a value that it has left in the claim-check store. */
    public boolean usesClaimChecks() {
        return parked != null
                || gathered.outputs().name() != null
                || gathered.secrets().earlier() != null
                || (!frames.isEmpty() && frames.stream().anyMatch(ControlFrame::usesClaimChecks));
    }

    RunProgress withDeadline(long time) {
        return new RunProgress(
                version, origin, step, time, startedAt, frames, cursor, gathered, retries, parked, pending);
    }

    RunProgress woken(long now) {
        StepCursor ended = cursor instanceof StepCursor.Waiting waiting
                ? new StepCursor.Waiting(
                        waiting.step(), waiting.since(), waiting.due(), waiting.signal(), now, waiting.key())
                : cursor;
        return new RunProgress(
                version, origin, step, deadline, startedAt, frames, ended, gathered, retries, parked, pending);
    }

    RunProgress awaiting(@Nullable RunEvent event) {
        return new RunProgress(
                version, origin, step, deadline, startedAt, frames, cursor, gathered, retries, parked, event);
    }
}
