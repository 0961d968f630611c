package io.servicewrapper.internal.operation;

import io.github.resilience4j.ratelimiter.RateLimiterConfig;
import io.github.resilience4j.ratelimiter.internal.AtomicRateLimiter;
import io.servicewrapper.internal.failure.ErrorCode;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Limits how many calls begin each second. Held steps are retried at the same rate. */
final class RateLimitMiddleware implements Middleware {

    private final AtomicRateLimiter limiter;
    private final double spacingMillis;
    private final HeldStepPacer pacer = new HeldStepPacer();

    RateLimitMiddleware(double perSecond) {
        int perPeriod = Math.max(1, (int) perSecond);
        this.spacingMillis = 1000 / perSecond;
        this.limiter = new AtomicRateLimiter(
                "rate-limit",
                RateLimiterConfig.custom()
                        .limitForPeriod(perPeriod)
                        .limitRefreshPeriod(Duration.ofNanos(Math.round(1e9 * perPeriod / perSecond)))
                        .timeoutDuration(Duration.ZERO)
                        .build());
    }

    @Override
    public OperationInvoker around(String operation, OperationInvoker next) {
        return (input, call) -> {
            if (!limiter.acquirePermission()) {
                throw Middleware.hold(
                        ErrorCode.RATE_LIMITED.failure("The operation \"" + operation + "\" is at its rate limit"),
                        TimeUnit.NANOSECONDS.toMillis(
                                        limiter.getDetailedMetrics().getNanosToWait())
                                + 1,
                        pacer,
                        spacingMillis);
            }
            return next.invoke(input, call);
        };
    }
}
