package io.servicewrapper.internal.invoker.http;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;
import okhttp3.Response;
import okio.BufferedSource;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import tools.jackson.core.JacksonException;

/** The wrapped service is up when its health path gives any status below 500, and does not say "unhealthy". */
public final class WrappedServiceHealth implements HealthIndicator {
    private static final Duration TIMEOUT = Duration.ofSeconds(2);
    private static final int MAX_BODY_BYTES = 1 << 20;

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
            return sender.sendUntraced(url.request(path).build(), Instant.now().plus(TIMEOUT), callee, reply -> {
                if (reply.code() >= 500) {
                    return down("The health check of " + callee + " gave " + reply.code());
                }
                return saysUnhealthy(reply)
                        ? down("The health check of " + callee + " gave the status \"unhealthy\"")
                        : Health.up().build();
            });
        } catch (FailureException e) {
            return down(e.failure().message());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return down("The health check of " + callee + " was interrupted");
        }
    }

    private static boolean saysUnhealthy(Response reply) {
        try (BufferedSource body = HttpReplyReader.decoded(reply, "The reply")) {
            return Json.read(body.inputStream().readNBytes(MAX_BODY_BYTES))
                    .path("status")
                    .stringValue("")
                    .equalsIgnoreCase("unhealthy");
        } catch (IOException | JacksonException | FailureException e) {
            // A body that cannot be read says nothing, so the HTTP status decides.
            return false;
        }
    }

    private static Health down(String error) {
        return Health.down().withDetail("error", error).build();
    }
}
