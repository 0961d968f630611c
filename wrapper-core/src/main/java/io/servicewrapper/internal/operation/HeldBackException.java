package io.servicewrapper.internal.operation;

import io.servicewrapper.internal.failure.Failure;

/** Middleware or an outage of the store has held a call back, so the operation has not run. This is expected, and has no stack trace. */
public final class HeldBackException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final Failure refusal;
    private final HeldStepPacer pacer;
    private final double spacingMillis;

    /**
     * @param refusal for a caller who cannot wait, with the time after which there may be room
     * @param spacingMillis the time between two returns from the line
     */
    public HeldBackException(Failure refusal, HeldStepPacer pacer, double spacingMillis) {
        super(refusal.message(), null, false, false);
        this.refusal = refusal;
        this.pacer = pacer;
        this.spacingMillis = spacingMillis;
    }

    public Failure refusal() {
        return refusal;
    }

    /** Takes a place in the line, and gives the time at which to come back. */
    public long takeTurn(long now) {
        return pacer.join(now, refusal.retryAfterMillis(), spacingMillis);
    }
}
