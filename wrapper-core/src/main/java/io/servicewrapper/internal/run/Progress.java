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
 * @param parked the cookbook's name in the vault, while hops inside a loop or a fork leave it there. It has
 *     nothing to do with a run that is parked for a wait
 * @param pending what has happened at the cursor, if the store was down when it was to be acted on, or the
 *     step was held back
 */
public record Progress(
        @JsonProperty("version") int version,
        @JsonProperty("origin") Origin origin,
        @JsonProperty("step") String step,
        @JsonProperty("deadline") long deadline,
        @JsonProperty("started_at") long startedAt,
        @JsonProperty("frames") List<Frame> frames,
        @JsonProperty("cursor") Cursor cursor,
        @JsonProperty("gathered") Gathered gathered,
        @JsonProperty("retries") List<Retry> retries,
        @JsonProperty("parked") @Nullable String parked,
        @JsonProperty("pending") @Nullable Event pending) {

    public static final int VERSION = 1;

    Progress with(Writes writes) {
        Gathered more = new Gathered(
                gathered.outputs(),
                gathered.executions(),
                gathered.secrets(),
                gathered.owed(),
                writes,
                gathered.history());
        return new Progress(version, origin, step, deadline, startedAt, frames, cursor, more, retries, parked, pending);
    }

    Progress replyingTo(@Nullable String queue) {
        return new Progress(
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
        if (deadline == 0 || !(cursor instanceof Cursor.Waiting waiting)) {
            return deadline;
        }
        return waiting.woken() == 0 ? 0 : deadline + Math.max(0, waiting.woken() - waiting.since());
    }

    /** Whether the run needs a value that it has left in the vault. */
    public boolean usesVault() {
        return parked != null
                || gathered.outputs().name() != null
                || gathered.secrets().earlier() != null
                || frames.stream().anyMatch(Frame::usesVault);
    }

    Progress withDeadline(long time) {
        return new Progress(version, origin, step, time, startedAt, frames, cursor, gathered, retries, parked, pending);
    }

    Progress woken(long now) {
        Cursor ended = cursor instanceof Cursor.Waiting waiting
                ? new Cursor.Waiting(waiting.step(), waiting.since(), waiting.due(), waiting.signal(), now)
                : cursor;
        return new Progress(
                version, origin, step, deadline, startedAt, frames, ended, gathered, retries, parked, pending);
    }

    Progress awaiting(@Nullable Event event) {
        return new Progress(
                version, origin, step, deadline, startedAt, frames, cursor, gathered, retries, parked, event);
    }
}
