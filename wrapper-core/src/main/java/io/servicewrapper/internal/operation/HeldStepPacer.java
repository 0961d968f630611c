package io.servicewrapper.internal.operation;

import java.util.concurrent.ThreadLocalRandom;

/** Spreads out the retries of steps that a limit has held back, so that they neither spin nor all arrive at once. */
public final class HeldStepPacer {

    /** A step in the broker learns of its cancellation only when it comes back. */
    private static final long LONGEST_MILLIS = 60_000;

    private double lastTurn;

    /** The time of the next free turn. Once a minute's turns are taken, it is a time at which to ask again. */
    synchronized long join(long now, long waitMillis, double spacingMillis) {
        double turn = Math.max((double) (now + waitMillis), lastTurn + spacingMillis);
        if (turn > now + LONGEST_MILLIS) {
            return now + ThreadLocalRandom.current().nextLong(LONGEST_MILLIS / 2, LONGEST_MILLIS);
        }
        lastTurn = turn;
        return (long) Math.ceil(turn);
    }
}
