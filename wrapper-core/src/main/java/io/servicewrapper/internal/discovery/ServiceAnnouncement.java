package io.servicewrapper.internal.discovery;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StoredJson;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A message on the registry's exchange.
 *
 * @param instance the sender, or in an {@code ASK} the one instance that is to answer, if not all
 * @param contracts the hash of the instance's operations, which only a {@code HELLO} spells out
 * @param gateway whether the instance wants step events
 * @param ledger whether the instance keeps the ledger, which one of 0.1.0 does not. False too for one that shares
 *     its queue with peers
 * @param store the id of the store that holds the instance's run state, if it has read that
 * @param sensitiveOperations the names of its operations that have {@code sensitive_input_fields}
 * @param messageLimit its {@code wrapper.limits.message-size} in bytes, or 0
 * @param cookbooks the names of its operations that are shipped cookbooks
 */
record ServiceAnnouncement(
        @JsonProperty("version") int version,
        @JsonProperty("kind") Kind kind,
        @JsonProperty("instance") String instance,
        @JsonProperty("service") String service,
        @JsonProperty("service_version") String serviceVersion,
        @JsonProperty("started_at") long startedAt,
        @JsonProperty("contracts") String contracts,
        @JsonProperty("operations") List<OperationInfo> operations,
        @JsonProperty("queue_depth") @Nullable Long queueDepth,
        @JsonProperty("gateway") boolean gateway,
        @JsonProperty("ledger") boolean ledger,
        @JsonProperty("store") @Nullable String store,
        @JsonProperty("sensitive_operations") List<String> sensitiveOperations,
        @JsonProperty("message_limit") int messageLimit,
        @JsonProperty("schedules") List<ScheduleInfo> schedules,
        @JsonProperty("cookbooks") List<String> cookbooks) {

    static final int VERSION = 1;
    static final Duration HEARTBEAT = Duration.ofSeconds(10);

    /** An instance that has missed three heartbeats is gone. */
    static final Duration EXPIRY = Duration.ofSeconds(35);

    static final int MAX_BYTES = 4 << 20;
    static final int MAX_NAME_LENGTH = 255;

    enum Kind {
        HELLO,
        HEARTBEAT,
        GOODBYE,
        ASK,
        /** From one who is no instance of a service, and wants step events or no longer does. */
        WATCH
    }

    /** Asks that instance, or all if it is empty, for a hello. */
    static ServiceAnnouncement ask(String instance) {
        return ask(instance, "");
    }

    /** The same from an instance of a service, to which those of other services answer with a heartbeat. */
    static ServiceAnnouncement ask(String instance, String asker) {
        return new ServiceAnnouncement(
                VERSION, Kind.ASK, instance, asker, "", 0, "", List.of(), null, false, false, null, List.of(), 0,
                List.of(), List.of());
    }

    static ServiceAnnouncement watch(String watcher, boolean wanted) {
        return new ServiceAnnouncement(
                VERSION,
                Kind.WATCH,
                watcher,
                "",
                "",
                0,
                "",
                List.of(),
                null,
                wanted,
                false,
                null,
                List.of(),
                0,
                List.of(),
                List.of());
    }

    /** Gives nothing for a message that is unreadable, or of another version. */
    static Optional<ServiceAnnouncement> read(BrokerMessage message) {
        try {
            return message.body().length > MAX_BYTES
                    ? Optional.empty()
                    : Optional.ofNullable(StoredJson.read(Json.read(message.body()), ServiceAnnouncement.class))
                            .filter(ServiceAnnouncement::isWhole);
        } catch (RuntimeException e) {
            return Optional.empty();
        }
    }

    private boolean isWhole() {
        return version == VERSION
                && kind != null
                && Stream.of(instance, service, serviceVersion, contracts)
                        .allMatch(text -> text != null && text.length() <= MAX_NAME_LENGTH)
                && (kind == Kind.ASK || !(instance.isEmpty() || (service.isEmpty() && kind != Kind.WATCH)))
                && schedules.stream().allMatch(ScheduleInfo::isWhole)
                && operations.stream()
                        .flatMap(
                                each -> Stream.<Object>of(each.name(), each.description(), each.input(), each.output()))
                        .allMatch(Objects::nonNull)
                && operations.stream()
                        .flatMap(each -> each.certainCalls().stream())
                        .allMatch(call -> call.service() != null && call.operation() != null);
    }

    BrokerMessage toMessage() {
        return new BrokerMessage(StoredJson.bytes(this), null, null, null);
    }
}
