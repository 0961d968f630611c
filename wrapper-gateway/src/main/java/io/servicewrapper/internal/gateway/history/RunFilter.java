package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.support.Json;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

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

    private static final int MAX_SCALE = 50;

    /** A tenant's id as filters compare it. Equal numbers give equal texts. */
    static @Nullable String tenantText(JsonNode id) {
        if (id.isNumber()
                && id.decimalValue().scale() > -MAX_SCALE
                && id.decimalValue().scale() < MAX_SCALE) {
            return id.decimalValue().stripTrailingZeros().toPlainString();
        }
        return Json.absent(id) ? null : Json.text(id);
    }

    boolean picks(RunSummary run) {
        return (status == null || status == run.status())
                && (service == null || service.equals(run.serviceText()))
                && (tenant == null || tenant.equals(tenantText(run.tenantId())))
                && (errorCode == null || errorCode.equals(run.errorCode()))
                && (from == null || !run.startedAt().isBefore(from))
                && (to == null || run.startedAt().isBefore(to));
    }
}
