package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * What a run must remember of its writes beside the compensations that it owes. A service of 0.1.0 drops it.
 *
 * @param results of the writes that no compensation undoes, as {@link StandingWriteTracker} notes them
 * @param doubts each {@link InDoubtWrite} in turn. A later one takes the place of an earlier one with its key
 * @param failedUndos each {@link OwedCompensation} that has failed, and that a replay must try first
 * @param standing the writes that the last compensation has left as they were, in lists by their {@code match}
 */
public record WriteHistory(
        @JsonProperty("results") ChunkedList results,
        @JsonProperty("doubts") ChunkedList doubts,
        @JsonProperty("failed_undos") ChunkedList failedUndos,
        @JsonProperty("standing") ClaimCheckValue standing) {
    static final WriteHistory EMPTY =
            new WriteHistory(ChunkedList.EMPTY, ChunkedList.EMPTY, ChunkedList.EMPTY, ClaimCheckValue.NOTHING);

    static WriteHistory orEmpty(@Nullable WriteHistory history) {
        return history == null ? EMPTY : history;
    }

    /** Null if there is nothing to remember, so that most messages do without it. */
    @Nullable
    WriteHistory unlessEmpty() {
        return equals(EMPTY) ? null : this;
    }

    WriteHistory withResults(ChunkedList list) {
        return new WriteHistory(list, doubts, failedUndos, standing);
    }

    WriteHistory withDoubts(ChunkedList list) {
        return new WriteHistory(results, list, failedUndos, standing);
    }

    WriteHistory withFailedUndos(ChunkedList list) {
        return new WriteHistory(results, doubts, list, standing);
    }

    WriteHistory withStanding(ClaimCheckValue kept) {
        return new WriteHistory(results, doubts, failedUndos, kept);
    }
}
