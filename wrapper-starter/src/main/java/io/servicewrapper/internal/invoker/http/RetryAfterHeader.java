package io.servicewrapper.internal.invoker.http;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.regex.Pattern;
import okhttp3.Headers;

/** Reads when a server that has refused a request wants it again. */
public final class RetryAfterHeader {
    private static final String NAME = "Retry-After";
    private static final Set<Integer> STATUSES = Set.of(409, 429, 503);
    private static final Pattern SECONDS = Pattern.compile("\\d+(\\.\\d+)?");

    private RetryAfterHeader() {}

    /** The failure of a reply, with what the reply's headers say of another attempt. */
    public static FailureException applyTo(Failure failure, Headers headers) {
        FailureException refusal = new FailureException(failure);
        String value = headers.get(NAME);
        return value != null && STATUSES.contains(failure.status())
                ? refusal.withRetryAfter(millis(value, headers))
                : refusal;
    }

    private static long millis(String value, Headers headers) {
        if (SECONDS.matcher(value).matches()) {
            return (long) Math.ceil(Math.min(Double.parseDouble(value), Integer.MAX_VALUE) * 1000);
        }
        Instant until = headers.getInstant(NAME);
        // A date is by the server's clock, which need not agree with ours.
        Instant now = requireNonNullElse(headers.getInstant("Date"), Instant.now());
        return until == null ? 0 : Math.max(0, Duration.between(now, until).toMillis());
    }
}
