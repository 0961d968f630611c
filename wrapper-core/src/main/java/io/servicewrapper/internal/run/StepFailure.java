package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.failure.Failure;
import org.jspecify.annotations.Nullable;

/**
 * A failure that is past retrying, and where it arose.
 *
 * @param service the service that the step is for, or the one that evaluated it
 * @param relayed whether it has arisen in another lane, and this one has only stopped for it
 * @param innerStepId if it has arisen in a shipped cookbook, that step as {@code <call>/<step>}. The other id is then the calling task's
 */
public record StepFailure(
        @JsonProperty("failure") Failure failure,
        @JsonProperty("step_id") @Nullable String stepId,
        @JsonProperty("service") String service,
        @JsonProperty("attempts") int attempts,
        @JsonProperty("relayed") boolean relayed,
        @JsonProperty("inner_step_id") @Nullable String innerStepId) {
    public StepFailure(Failure failure, @Nullable String stepId, String service, int attempts) {
        this(failure, stepId, service, attempts, false, null);
    }

    /** This failure as the reason for which another lane stops. */
    public StepFailure relay() {
        return new StepFailure(failure, stepId, service, attempts, true, innerStepId);
    }
}
