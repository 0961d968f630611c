package io.servicewrapper.internal.gateway.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.message.FinalRecordBuilder;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** A message from {@code workflow.completed} or {@code workflow.failed}, with the key and the state to store for it. */
record ReceivedRecord(
        String key, RunState state, RunState.Ending ending, BrokerMessage message, boolean refusesProgress) {

    static ReceivedRecord of(BrokerMessage message, long now) {
        FinalRecord record = read(message.body());
        String recordId = message.id() == null || message.id().isEmpty()
                ? StableHash.of(message.body())
                : StoredRun.keyOf(message.id());
        String workflowId = Stream.of(record.workflowId().orElse(null), message.correlationId(), message.id())
                .filter(id -> id != null && !id.isEmpty())
                .findFirst()
                .orElse(recordId);
        RunState.Ending ending = ending(record, recordId, now);
        RunState state = new RunState(
                RunState.VERSION,
                workflowId,
                ending.failed() ? RunStatus.FAILED : RunStatus.COMPLETED,
                FinalRecord.text(record.service()),
                FinalRecord.text(Json.absent(record.stepId()) ? record.currentStep() : record.stepId()),
                tenant(record.tenantId()),
                record.startedAt(ending.at()),
                ending,
                List.of(ending.recordId()),
                now,
                null);
        String key = StoredRun.keyOf(workflowId);
        return new ReceivedRecord(
                record.endsNoRun() ? key + recordId : key, state, ending, message, record.refusesProgress());
    }

    /** The record in these bytes. If they hold no JSON object, it is a failed record that carries them. */
    static FinalRecord read(byte[] bytes) {
        JsonNode body = LenientJson.read(bytes);
        return body.isObject()
                ? new FinalRecord(body)
                : FinalRecordBuilder.malformed(bytes).build();
    }

    static String tenant(JsonNode id) {
        return new String(Json.bytes(Json.orNull(id)), UTF_8);
    }

    private static RunState.Ending ending(FinalRecord record, String recordId, long now) {
        boolean failed = record.isFailed();
        JsonNode origin = record.progress().path("origin");
        // A peer may give a run's failed and completed records one message id.
        return new RunState.Ending(
                (failed ? "f" : "c") + recordId,
                failed,
                record.endedAt(now),
                FinalRecord.text(origin.path("hash")),
                origin.path("generation").intValue(-1),
                failed ? requireNonNullElse(FinalRecord.text(record.errorCode()), "UNKNOWN") : null,
                failed ? FinalRecord.text(record.errorMessage()) : null);
    }
}
