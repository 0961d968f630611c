package io.servicewrapper.internal.adapter.rabbit;

import java.time.Duration;

/** Decides how many deliveries one subscription may hold, from what it has seen lately. */
final class PrefetchWindow {

    static final Duration TICK = Duration.ofMillis(50);

    /** A delivery that has waited this long for a worker goes back to the broker. */
    static final Duration STALE = Duration.ofSeconds(1);

    private static final Duration BUSY = Duration.ofMillis(100);
    private static final int INITIAL = 4;

    /** Makes the running totals cover about the last second. */
    private static final double DECAY_PER_TICK = 0.95;

    private final int max;
    private final long byteBudget;

    // All guarded by this.
    private int size;
    private int held;
    private int peak;
    private double begun;
    private double arrivals;
    private double arrivedBytes;

    PrefetchWindow(int max, long byteBudget) {
        this.max = max;
        this.byteBudget = byteBudget;
        size = Math.min(INITIAL, max);
    }

    synchronized void arrived(int bytes) {
        held++;
        peak = Math.max(peak, held);
        arrivals++;
        arrivedBytes += bytes;
    }

    synchronized void begun() {
        begun++;
    }

    synchronized void left() {
        held--;
    }

    /** Called once a tick, with the longest wait of a delivery that has not been begun. Returns the size to use. */
    synchronized int resize(Duration longestWait) {
        double affordable = arrivedBytes < 1 ? Double.MAX_VALUE : byteBudget * arrivals / arrivedBytes;
        // Over half counts as full, because the broker also counts deliveries and acknowledgements on the wire.
        boolean full = peak * 2 > size;
        int doubled = Math.min(size * 2, max);
        if (longestWait.compareTo(STALE) > 0) {
            size = (int) Math.max(1, Math.min(size, begun));
        } else if (size > affordable) {
            size = (int) Math.max(1, affordable * 0.75);
        } else if (full && longestWait.compareTo(BUSY) <= 0 && doubled <= affordable * 0.75) {
            size = doubled;
        }
        peak = held;
        begun *= DECAY_PER_TICK;
        arrivals *= DECAY_PER_TICK;
        arrivedBytes *= DECAY_PER_TICK;
        return size;
    }
}
