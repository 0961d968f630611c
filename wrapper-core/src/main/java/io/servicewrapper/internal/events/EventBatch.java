package io.servicewrapper.internal.events;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.broker.Message;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.json.Stored;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** A message on the exchange of step events. */
record EventBatch(
        @JsonProperty("version") int version,
        @JsonProperty("events") List<StepEvent> events) {

    private static final int VERSION = 1;

    static Message toMessage(List<StepEvent> events) {
        return new Message(Stored.bytes(new EventBatch(VERSION, events)), null, null, null);
    }

    /** Gives no events for a message that is unreadable, or of another version. */
    static List<StepEvent> read(Message message) {
        try {
            EventBatch batch = Stored.read(Json.read(message.body()), EventBatch.class);
            return batch.version() == VERSION
                    ? batch.events().stream().filter(EventBatch::isWhole).toList()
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
