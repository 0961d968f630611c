package io.servicewrapper.internal.discovery;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StoredJson;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** A message on the exchange of step events. */
record StepEventBatch(
        @JsonProperty("version") int version,
        @JsonProperty("events") List<StepEvent> events) {

    private static final int VERSION = 1;

    static BrokerMessage toMessage(List<StepEvent> events) {
        return new BrokerMessage(StoredJson.bytes(new StepEventBatch(VERSION, events)), null, null, null);
    }

    /** Gives no events for a message that is unreadable, or of another version. */
    static List<StepEvent> read(BrokerMessage message) {
        try {
            StepEventBatch batch = StoredJson.read(Json.read(message.body()), StepEventBatch.class);
            return batch.version() == VERSION
                    ? batch.events().stream().filter(StepEventBatch::isWhole).toList()
                    : List.of();
        } catch (RuntimeException e) {
            return List.of();
        }
    }

    private static boolean isWhole(StepEvent event) {
        return Stream.<Object>of(
                        event.workflowId(),
                        event.tenantId(),
                        event.stepId(),
                        event.units(),
                        event.kind(),
                        event.service())
                .allMatch(Objects::nonNull);
    }
}
