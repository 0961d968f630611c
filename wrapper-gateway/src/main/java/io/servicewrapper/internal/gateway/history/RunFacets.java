package io.servicewrapper.internal.gateway.history;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.support.Json;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** The values by which a {@link RunFilter} picks a run. An unknown service is the empty text. */
public record RunFacets(
        String service, @Nullable String tenant, @Nullable String errorCode) {
    private static final int MAX_SCALE = 50;

    public static RunFacets of(RunSummary run) {
        return new RunFacets(requireNonNullElse(run.service(), ""), tenant(run.tenantId()), run.errorCode());
    }

    /** Equal numbers give equal texts. */
    static @Nullable String tenant(JsonNode id) {
        if (id.isNumber()
                && id.decimalValue().scale() > -MAX_SCALE
                && id.decimalValue().scale() < MAX_SCALE) {
            return id.decimalValue().stripTrailingZeros().toPlainString();
        }
        return Json.absent(id) ? null : Json.text(id);
    }

    static boolean picks(RunFilter filter, RunSummary run) {
        RunFacets own = of(run);
        return (filter.status() == null || filter.status() == run.status())
                && (filter.service() == null || filter.service().equals(own.service))
                && (filter.tenant() == null || filter.tenant().equals(own.tenant))
                && (filter.errorCode() == null || filter.errorCode().equals(own.errorCode))
                && (filter.from() == null || !run.startedAt().isBefore(filter.from()))
                && (filter.to() == null || run.startedAt().isBefore(filter.to()));
    }
}
