package io.servicewrapper.internal.run;

import org.jspecify.annotations.Nullable;

/**
 * What is fixed when a run starts or is replayed.
 *
 * @param hash of the cookbook, the input and the owner that the run arrived with. With the workflow id, it identifies
 *     the run
 * @param generation raised by each replay
 * @param life raised by each compensation, after which the steps have new idempotency keys
 * @param cleared the time of the cancellation that the last replay has cleared, or 0
 * @param replyTo the queue that gets a copy of the final record
 */
public record Origin(
        String hash,
        int generation,
        int life,
        long cleared,
        @Nullable String replyTo) {
    public static Origin first(String hash, @Nullable String replyTo) {
        return new Origin(hash, 0, 0, 0, replyTo);
    }

    Origin replyingTo(@Nullable String queue) {
        return new Origin(hash, generation, life, cleared, queue);
    }

    Origin replayed(long cancelledAt) {
        return new Origin(hash, generation + 1, life, Math.max(cleared, cancelledAt), replyTo);
    }

    /** Back in the life whose compensation has ended, since that is not done after all. */
    Origin undoingAgain() {
        return new Origin(hash, generation, life - 1, cleared, replyTo);
    }

    Origin undone() {
        return new Origin(hash, generation, life + 1, cleared, replyTo);
    }
}
