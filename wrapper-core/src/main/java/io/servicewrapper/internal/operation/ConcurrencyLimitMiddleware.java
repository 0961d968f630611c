package io.servicewrapper.internal.operation;

import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadConfig;
import io.servicewrapper.internal.failure.ErrorCode;
import java.time.Duration;

/** Limits how many calls run at once. Held steps are retried twice as fast as slots free up, so that few stay idle. */
final class ConcurrencyLimitMiddleware implements Middleware {

    private static final long LEAST_WAIT_MILLIS = 25;
    private static final double WEIGHT_OF_LATEST = 0.2;

    private final Bulkhead bulkhead;
    private final int max;
    private final HeldStepPacer pacer = new HeldStepPacer();
    private volatile long lastAdmitted = System.nanoTime();
    private double usualMillis;

    ConcurrencyLimitMiddleware(int max) {
        this.max = max;
        this.bulkhead = Bulkhead.of(
                "concurrency-limit",
                BulkheadConfig.custom()
                        .maxConcurrentCalls(max)
                        .maxWaitDuration(Duration.ZERO)
                        .build());
    }

    @Override
    public OperationInvoker around(String operation, OperationInvoker next) {
        return (input, call) -> {
            if (!bulkhead.tryAcquirePermission()) {
                double spacing = expectedMillis() / (2.0 * max);
                throw Middleware.hold(
                        ErrorCode.CONCURRENCY_LIMITED.failure(
                                "The operation \"" + operation + "\" is at its concurrency limit"),
                        Math.max(LEAST_WAIT_MILLIS, (long) spacing),
                        pacer,
                        spacing);
            }
            long started = System.nanoTime();
            lastAdmitted = started;
            try {
                return next.invoke(input, call);
            } finally {
                bulkhead.onComplete();
                took(millisSince(started));
            }
        };
    }

    private synchronized void took(double millis) {
        usualMillis = usualMillis == 0 ? millis : usualMillis + WEIGHT_OF_LATEST * (millis - usualMillis);
    }

    /** While all places are taken, each call has lasted at least since the last one was let in. */
    private synchronized double expectedMillis() {
        return Math.max(usualMillis == 0 ? LEAST_WAIT_MILLIS : usualMillis, millisSince(lastAdmitted));
    }

    private static double millisSince(long nanos) {
        return (System.nanoTime() - nanos) / 1e6;
    }
}
