package io.servicewrapper.internal.operation;

import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.servicewrapper.OperationException;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/**
 * Stops calling while too many calls fail. Held steps are retried one by one, so as not to overload a recovered server.
 */
final class CircuitBreakerMiddleware implements Middleware {

    private static final Logger log = LoggerFactory.getLogger(CircuitBreakerMiddleware.class);
    private static final double SPACING_MILLIS = 10;
    private static final long TRIAL_WAIT_MILLIS = 1000;

    private final CircuitBreaker breaker;
    private final long openMillis;
    private final HeldStepPacer pacer = new HeldStepPacer();
    private volatile long changedAt = System.nanoTime();

    CircuitBreakerMiddleware(String name, float failurePercent, int window, long openMillis, int trialCalls) {
        this.openMillis = openMillis;
        this.breaker = CircuitBreaker.of(
                name,
                CircuitBreakerConfig.custom()
                        .failureRateThreshold(failurePercent)
                        .slidingWindowSize(window)
                        .minimumNumberOfCalls(window)
                        .waitDurationInOpenState(Duration.ofMillis(openMillis))
                        .permittedNumberOfCallsInHalfOpenState(trialCalls)
                        // Count no call as slow: the operation's own timeout already turns a slow call into a failure.
                        .slowCallDurationThreshold(Duration.ofDays(1))
                        .build());
        breaker.getEventPublisher().onStateTransition(event -> {
            changedAt = System.nanoTime();
            log.warn(
                    "The circuit of {} is now {}",
                    name,
                    event.getStateTransition().getToState());
        });
    }

    @Override
    public OperationInvoker around(String operation, OperationInvoker next) {
        return (input, call) -> {
            if (!breaker.tryAcquirePermission()) {
                throw Middleware.hold(
                        ErrorCode.CIRCUIT_OPEN.failure(
                                "The operation \"" + operation + "\" has failed too often, and is paused"),
                        waitMillis(),
                        pacer,
                        SPACING_MILLIS);
            }
            JsonNode output;
            try {
                output = next.invoke(input, call);
            } catch (HeldBackException e) {
                breaker.releasePermission();
                throw e;
            } catch (Throwable e) {
                note(isOutage(e) ? e : null);
                throw e;
            }
            note(Thread.currentThread().isInterrupted() ? new TimeoutException() : null);
            return output;
        };
    }

    private long waitMillis() {
        return breaker.getState() == CircuitBreaker.State.OPEN
                ? openMillis - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - changedAt) + 1
                : Math.min(openMillis, TRIAL_WAIT_MILLIS);
    }

    private void note(@Nullable Throwable outage) {
        if (outage == null) {
            breaker.onSuccess(0, TimeUnit.MILLISECONDS);
        } else {
            breaker.onError(0, TimeUnit.MILLISECONDS, outage);
        }
    }

    /** A refusal such as 404 or 409 comes from something that works. */
    private static boolean isOutage(Throwable thrown) {
        if (thrown instanceof OperationException e) {
            return Failure.reported(e.status(), e.code(), "", List.of()).retryable();
        }
        return !(thrown instanceof FailureException e) || (e.failure().retryable() && !e.isStillAtWork());
    }
}
