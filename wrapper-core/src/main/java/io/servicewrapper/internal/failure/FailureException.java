package io.servicewrapper.internal.failure;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Carries a {@link Failure} to the place that records it. It is an outcome and not a bug, so it has no stack trace. */
public final class FailureException extends RuntimeException {

    private static final long serialVersionUID = 1L;
    private static final int CONFLICT = 409;

    private final Failure failure;
    private final WriteEffect effect;
    private final @Nullable JsonNode refusedOutput;

    public FailureException(Failure failure) {
        this(failure, WriteEffect.of(failure), null);
    }

    private FailureException(Failure failure, WriteEffect effect, @Nullable JsonNode refusedOutput) {
        super(failure.message(), null, false, false);
        this.failure = failure;
        this.effect = effect;
        this.refusedOutput = refusedOutput;
    }

    /** The same failure, of a call that never reached the other side, or was rolled back there. */
    public FailureException withoutEffect() {
        return new FailureException(failure, WriteEffect.NONE, null);
    }

    /** The same failure, of a call whose request may have arrived and whose answer has not. */
    public FailureException unanswered() {
        return new FailureException(failure, WriteEffect.POSSIBLE, null);
    }

    /**
     * The same failure, of a reply with {@code Retry-After}. A 409 then says that an earlier request with the same
     * idempotency key is still at work. So it is retried, and the write is in doubt until an attempt succeeds.
     */
    public FailureException withRetryAfter(long millis) {
        Failure delayed = failure.withRetryAfter(millis);
        return failure.status() == CONFLICT
                ? new FailureException(delayed.asTransient(), WriteEffect.POSSIBLE, null)
                : withFailure(delayed);
    }

    /** Whether the other side is sound, and has not yet finished an earlier request for the same write. */
    public boolean isStillAtWork() {
        return failure.status() == CONFLICT && effect == WriteEffect.POSSIBLE;
    }

    /** The same failure, of a call that had answered with success. Its output is there if it could be read. */
    public FailureException afterSuccess(@Nullable JsonNode output) {
        return new FailureException(failure, WriteEffect.CERTAIN, output);
    }

    /** The same outcome in other words, such as with its secrets masked. */
    public FailureException withFailure(Failure reworded) {
        return new FailureException(reworded, effect, refusedOutput);
    }

    public Failure failure() {
        return failure;
    }

    public WriteEffect effect() {
        return effect;
    }

    public @Nullable JsonNode refusedOutput() {
        return refusedOutput;
    }
}
