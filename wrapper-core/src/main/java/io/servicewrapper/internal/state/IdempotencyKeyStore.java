package io.servicewrapper.internal.state;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.spi.StorageException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/**
 * Lets one of all the requests with an idempotency key start a run. The first fixes the body and the workflow id. Then
 * they take numbered turns to send, until one has been confirmed. A key's state is swept like that of a run.
 */
public final class IdempotencyKeyStore {
    private static final Duration POLL = Duration.ofMillis(25);

    /** What a turn may take beside the wait for the broker. */
    private static final Duration MARGIN = Duration.ofSeconds(10);

    private final StateBucket state;
    private final Clock clock;
    private final Duration turn;

    public IdempotencyKeyStore(StateBucket state, Clock clock, Duration confirmTimeout) {
        this.state = state;
        this.clock = clock;
        this.turn = confirmTimeout.plus(MARGIN);
    }

    /** The id of the run that the key has started, if it has. */
    public Optional<String> started(String key, String fingerprint) {
        return state.read(folder(key) + "sent").map(claim -> workflowId(claim, fingerprint));
    }

    /**
     * Has the run sent, unless another request does that, and gives its id. It is sent again only after a turn whose
     * outcome is unknown, and then under the same id.
     */
    public String startOnce(String key, String fingerprint, String proposedId, Consumer<String> send) {
        String folder = folder(key);
        JsonNode claim = state.settle(
                folder + "claim", Json.object().put("fingerprint", fingerprint).put("workflow_id", proposedId));
        String workflowId = workflowId(claim, fingerprint);
        int number = 0;
        while (state.read(folder + "sent").isEmpty()) {
            String name = folder + "turn-" + number;
            if (state.putIfAbsent(name, Json.object().put("until", clock.millis() + turn.toMillis()))) {
                try {
                    send.accept(workflowId);
                } catch (RuntimeException e) {
                    state.putIfAbsent(name + "-failed", Json.object());
                    throw e;
                }
                markSent(folder, claim);
                break;
            }
            if (state.read(name + "-failed").isPresent()
                    || state.require(name).path("until").asLong(0) < clock.millis()) {
                number++;
            } else {
                LockSupport.parkNanos(POLL.toNanos());
            }
        }
        return workflowId;
    }

    /** The run has started, so an error now would only make the caller send it again. */
    private void markSent(String folder, JsonNode claim) {
        try {
            state.putIfAbsent(folder + "sent", claim);
        } catch (StorageException e) {
            LoggerFactory.getLogger(IdempotencyKeyStore.class)
                    .warn(
                            "A run has started, but a repeat of its Idempotency-Key may send it again. {}",
                            e.getMessage());
        }
    }

    private static String workflowId(JsonNode claim, String fingerprint) {
        if (!claim.path("fingerprint").asString("").equals(fingerprint)) {
            throw new FailureException(Failure.reported(
                    422,
                    "IDEMPOTENCY_KEY_REUSED",
                    "This Idempotency-Key was used with another body. Use a new key for a new run",
                    List.of()));
        }
        return claim.path("workflow_id").asString("");
    }

    private static String folder(String key) {
        return StateBucket.RUNS + "key-" + StableHash.of(key) + "/";
    }
}
