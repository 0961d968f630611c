package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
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
 * @param submitted the submitter's stamp, in microseconds since 1970, or 0
 * @param pickedUp when a service first took the run, or 0 if a service of 0.1.0 has had it since
 * @param noWarnings whether the cookbook is known to give none, which spares the last hop from reading every step. A
 *     service of 0.1.0 drops it, and so does a replay, whose cookbook may have been edited
 */
public record RunOrigin(
        @JsonProperty("hash") String hash,
        @JsonProperty("generation") int generation,
        @JsonProperty("life") int life,
        @JsonProperty("cleared") long cleared,
        @JsonProperty("reply_to") @Nullable String replyTo,
        @JsonProperty("submitted") long submitted,
        @JsonProperty("picked_up") long pickedUp,
        @JsonProperty("no_warnings") boolean noWarnings) {

    public static RunOrigin first(String hash, @Nullable String replyTo, long submitted, long pickedUp) {
        return new RunOrigin(hash, 0, 0, 0, replyTo, submitted, pickedUp, false);
    }

    public RunOrigin withNoWarnings(boolean known) {
        return new RunOrigin(hash, generation, life, cleared, replyTo, submitted, pickedUp, known);
    }

    RunOrigin replyingTo(@Nullable String queue) {
        return new RunOrigin(hash, generation, life, cleared, queue, submitted, pickedUp, noWarnings);
    }

    RunOrigin replayed(long cancelledAt) {
        return new RunOrigin(
                hash, generation + 1, life, Math.max(cleared, cancelledAt), replyTo, submitted, pickedUp, false);
    }

    /** Back in the life whose compensation has ended, since that is not done after all. */
    RunOrigin undoingAgain() {
        return inLife(life - 1);
    }

    RunOrigin undone() {
        return inLife(life + 1);
    }

    private RunOrigin inLife(int number) {
        return new RunOrigin(hash, generation, number, cleared, replyTo, submitted, pickedUp, noWarnings);
    }
}
