package io.servicewrapper.internal.invoker.http;

import io.servicewrapper.internal.failure.FailureException;
import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;
import okhttp3.Response;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/** The wrapped service is up when its health path gives any status below 500. */
public final class WrappedServiceHealth implements HealthIndicator {
    private static final Duration TIMEOUT = Duration.ofSeconds(2);

    private final WrappedService service;
    private final HttpSender sender;
    private final String path;
    private final BooleanSupplier needed;

    /** {@code needed} tells whether any operation runs in the wrapped service. */
    public WrappedServiceHealth(WrappedService service, HttpSender sender, String path, BooleanSupplier needed) {
        this.service = service;
        this.sender = sender;
        this.path = path.startsWith("/") ? path : "/" + path;
        this.needed = needed;
    }

    @Override
    public Health health() {
        // Asking this application for its own health would never end.
        if (!service.inAnotherProcess() || !needed.getAsBoolean()) {
            return Health.up().build();
        }
        BaseUrl url = service.url("health check");
        String callee = "the wrapped service at " + url;
        try {
            int status =
                    sender.sendUntraced(url.request(path).build(), Instant.now().plus(TIMEOUT), callee, Response::code);
            return status < 500 ? Health.up().build() : down("The health check of " + callee + " gave " + status);
        } catch (FailureException e) {
            return down(e.failure().message());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return down("The health check of " + callee + " was interrupted");
        }
    }

    private static Health down(String error) {
        return Health.down().withDetail("error", error).build();
    }
}
