package io.servicewrapper.internal.gateway.history;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Picks runs. A part that is null picks all.
 *
 * @param tenant matches the text of the tenant's id
 * @param from the earliest start
 * @param to the start before which they must lie
 */
public record RunFilter(
        @Nullable RunStatus status,
        @Nullable String service,
        @Nullable String tenant,
        @Nullable String errorCode,
        @Nullable Instant from,
        @Nullable Instant to) {
    public static final RunFilter ALL = new RunFilter(null, null, null, null, null, null);
}
