package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.servicewrapper.internal.cookbook.RetryPolicy;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.failure.Failure;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** What has happened to a run. Those with a name here can wait in a message, as {@link RunProgress#pending}. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "is")
@JsonSubTypes({
    @JsonSubTypes.Type(value = RunEvent.Arrived.class, name = "arrived"),
    @JsonSubTypes.Type(value = RunEvent.Redelivered.class, name = "redelivered"),
    @JsonSubTypes.Type(value = RunEvent.Succeeded.class, name = "succeeded"),
    @JsonSubTypes.Type(value = RunEvent.Failed.class, name = "failed"),
    @JsonSubTypes.Type(value = RunEvent.Elapsed.class, name = "elapsed"),
    @JsonSubTypes.Type(value = RunEvent.Signalled.class, name = "signalled"),
    @JsonSubTypes.Type(value = RunEvent.Acquired.class, name = "acquired"),
    @JsonSubTypes.Type(value = RunEvent.Cancelled.class, name = "cancelled"),
    @JsonSubTypes.Type(value = RunEvent.Stopped.class, name = "stopped"),
    @JsonSubTypes.Type(value = RunEvent.NoDispatcher.class, name = "no_dispatcher")
})
public sealed interface RunEvent {

    /** Its message has come, at once or after a delay. */
    record Arrived() implements RunEvent {}

    /** Its message has come, and a consumer that has ended may have worked on it. */
    record Redelivered() implements RunEvent {}

    /**
     * The task at the cursor has given this output.
     *
     * @param unrecorded whether it must still be recorded where a service of 0.1.0 looks for it
     * @param write null if the task only reads
     */
    record Succeeded(
            @JsonProperty("output") JsonNode output,
            @JsonProperty("unrecorded") boolean unrecorded,
            @JsonProperty("write") @Nullable WriteFacts write)
            implements RunEvent {}

    /**
     * The step at the cursor has failed.
     *
     * @param policy that of the operation and the service, which the step's own {@code retry} overrides
     * @param write null unless it is the outcome of a write
     */
    record Failed(
            @JsonProperty("failure") Failure failure,
            @JsonProperty("policy") RetryPolicy policy,
            @JsonProperty("write") @Nullable WriteFacts write)
            implements RunEvent {}

    /** The time for which it was parked is up. */
    record Elapsed() implements RunEvent {}

    /** The signal that it waits for has come. */
    record Signalled(@JsonProperty("payload") JsonNode payload) implements RunEvent {}

    /** The key that it waits for is its own now. */
    record Acquired() implements RunEvent {}

    /** The task at the cursor names this shipped cookbook, and this input has passed its contract. */
    record Called(ShippedCookbook cookbook, JsonNode input) implements RunEvent {}

    /** It has been cancelled while it was parked. */
    record Cancelled() implements RunEvent {}

    /** Another lane has failed, and this one is to go no further. It waits only in a ledger, and never in a message. */
    record Stopped(@JsonProperty("cause") StepFailure cause) implements RunEvent {}

    /**
     * The broker has no queue for its request for delivery.
     *
     * @param settled whether the ledger says so too
     */
    record NoDispatcher(@JsonProperty("settled") boolean settled) implements RunEvent {}

    /** The fork or the loop at the cursor is to go into its lanes, whatever has happened since that was settled. */
    record Split() implements RunEvent {}

    /** The lane has been given this slot, or none if there are no more. */
    record Claimed(Optional<SlotClaim> slot) implements RunEvent {}

    /** The lane has closed its join. These are the ends of all lanes, in their order. */
    record Joined(List<LaneEnd> ends) implements RunEvent {}
}
