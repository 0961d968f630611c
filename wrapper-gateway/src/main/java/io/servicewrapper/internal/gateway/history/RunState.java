package io.servicewrapper.internal.gateway.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.Json;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a run, short of its events and its record. It is a stored format, and its times
 * are milliseconds since 1970.
 *
 * @param tenant the tenant's id as JSON text
 * @param ending stays while a replay goes on, to tell the next record from an older one
 * @param recordIds those of the latest records, by which copies are known
 * @param activeAt the retention counts from then
 * @param refusedAt when a replay was last heard to be refused
 */
public record RunState(
        @JsonProperty("version") int version,
        @JsonProperty("workflowId") String workflowId,
        @JsonProperty("status") RunStatus status,
        @JsonProperty("service") @Nullable String service,
        @JsonProperty("stepId") @Nullable String stepId,
        @JsonProperty("tenant") String tenant,
        @JsonProperty("startedAt") long startedAt,
        @JsonProperty("ending") @Nullable Ending ending,
        @JsonProperty("recordIds") List<String> recordIds,
        @JsonProperty("activeAt") long activeAt,
        @JsonProperty("refusedAt") @Nullable Long refusedAt) {
    static final int VERSION = 1;
    static final String NO_TENANT = "null";

    /**
     * What a final record says.
     *
     * @param origin the hash that tells runs with one workflow id apart, if the record shows it
     * @param generation how often the run had been replayed, or -1 if the record does not show it
     */
    public record Ending(
            @JsonProperty("recordId") String recordId,
            @JsonProperty("failed") boolean failed,
            @JsonProperty("at") long at,
            @JsonProperty("origin") @Nullable String origin,
            @JsonProperty("generation") int generation,
            @JsonProperty("errorCode") @Nullable String errorCode,
            @JsonProperty("error") @Nullable String error) {}

    public static RunState read(byte[] bytes) {
        RunState state = Json.MAPPER.readValue(bytes, RunState.class);
        if (state.version != VERSION) {
            throw ErrorCode.STORAGE_UNAVAILABLE.exception("The history holds a run of format version " + state.version
                    + ", and this release reads version " + VERSION + ". Upgrade this gateway");
        }
        return state;
    }

    public byte[] bytes() {
        return Json.MAPPER.writeValueAsBytes(this);
    }

    public RunSummary summary() {
        Ending end = status.isFinal() ? ending : null;
        return new RunSummary(
                workflowId,
                status,
                service,
                stepId,
                LenientJson.read(tenant.getBytes(UTF_8)),
                Instant.ofEpochMilli(startedAt),
                end == null ? null : Instant.ofEpochMilli(end.at()),
                end == null ? null : end.errorCode(),
                end == null ? null : end.error());
    }

    /** Whether its latest record is a failed one, even if it is being replayed. */
    boolean hasDeadLetter() {
        return ending != null && ending.failed();
    }
}
