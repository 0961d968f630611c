package io.servicewrapper.internal.failure;

/** Whether a call that has failed has changed something all the same. The names are a stored format. */
public enum WriteEffect {
    /** It was refused, or never reached the other side. */
    NONE,
    /** Its answer never came, so the write is in doubt. */
    POSSIBLE,
    /** It answered with success, and its output was then refused. */
    CERTAIN;

    private static final int GATEWAY_TIMEOUT = 504;

    /** What a failure says by itself. A caller that knows better says so in its {@link FailureException}. */
    public static WriteEffect of(Failure failure) {
        if (failure.is(ErrorCode.INVALID_OUTPUT)) {
            return CERTAIN;
        }
        boolean unanswered = failure.status() == GATEWAY_TIMEOUT
                || failure.code().equals(ErrorCode.CONNECTION_FAILED.name())
                || failure.is(ErrorCode.BROKER_UNAVAILABLE);
        return unanswered ? POSSIBLE : NONE;
    }

    /** What is known after both calls. */
    public WriteEffect and(WriteEffect other) {
        return compareTo(other) >= 0 ? this : other;
    }
}
