package io.servicewrapper.internal.state;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.cookbook.RetryPolicy;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.StepFailure;
import io.servicewrapper.internal.support.StoredJson;
import io.servicewrapper.spi.StorageException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/**
 * The keys by which services of 0.1.0, which keep no ledger, agree on a run: {@code writes/}, {@code undoing/} and
 * {@code woken/}. While such a service may take a turn, they are written and honoured beside the ledger.
 */
public final class LegacyKeyStore {
    /** The kind of message that ends a wait. */
    public enum Waker {
        ARRIVAL,
        TIMER,
        SIGNAL,
        CANCELLATION
    }

    /**
     * How a wait has ended, for good.
     *
     * @param stopped the failure of another lane that has ended it, which a service of 0.1.0 takes for the step's own
     */
    private record Waking(
            @JsonProperty("by") Waker by,
            @JsonProperty("event") RunEvent event,
            @JsonProperty("stopped") @Nullable StepFailure stopped) {}

    static final String WOKEN = "woken/";

    private static final Logger log = LoggerFactory.getLogger(LegacyKeyStore.class);

    private final StateBucket state;
    private final boolean enabled;

    public LegacyKeyStore(StateBucket state, boolean enabled) {
        this.state = state;
        this.enabled = enabled;
    }

    public boolean enabled() {
        return enabled;
    }

    /** The result of the write at the cursor, if one is recorded. */
    public Optional<JsonNode> result(Run run) {
        return enabled ? state.read(resultKey(run)) : Optional.empty();
    }

    /** Gives the result that counts, which is another's if two copies of the step raced. */
    public JsonNode recordResult(Run run, JsonNode output) {
        return enabled ? state.settle(resultKey(run), output) : output;
    }

    /**
     * Notes that the run is being undone, with the message that begins it. {@link SignalStore} goes by this too, so it is
     * written whatever the setting.
     */
    public void recordUndoing(Run run, JsonNode message) {
        state.putIfAbsent(undoingKey(run.ids().workflowId(), run.lifeKey()), message);
    }

    /**
     * The message that began the compensation of a run that is now being started or replayed. If the store is down, the
     * check is skipped: a run with recorded writes cannot go on without the store anyway.
     */
    public Optional<JsonNode> undoing(Run run) {
        try {
            return enabled && run.ledger().showsWrite() && run.cookbook().mayCompensate()
                    ? state.read(undoingKey(run.ids().workflowId(), run.lifeKey()))
                    : Optional.empty();
        } catch (StorageException e) {
            log.debug("An earlier compensation could not be looked up: {}", e.getMessage());
            return Optional.empty();
        }
    }

    /** Marks the wait at the cursor as ended, and tells whether no other call had done so. */
    public boolean markWoken(Run run, Waker by, RunEvent event) {
        Waking waking = event instanceof RunEvent.Stopped stopped
                ? new Waking(
                        by, new RunEvent.Failed(stopped.cause().failure(), RetryPolicy.DEFAULTS, null), stopped.cause())
                : new Waking(by, event, null);
        return !enabled || state.putIfAbsent(wokenKey(run), waking);
    }

    /** What has ended the wait at the cursor, if it is marked. */
    public Optional<RunEvent> woken(Run run) {
        return enabled
                ? state.read(wokenKey(run))
                        .map(mark -> StoredJson.read(mark, Waking.class))
                        .map(mark -> mark.stopped() == null ? mark.event() : new RunEvent.Stopped(mark.stopped()))
                : Optional.empty();
    }

    static String undoingKey(String workflowId, String lifeKey) {
        return StateBucket.folder(workflowId) + "undoing/" + lifeKey;
    }

    private static String resultKey(Run run) {
        return StateBucket.folder(run.ids().workflowId()) + "writes/" + run.idempotencyKey();
    }

    private static String wokenKey(Run run) {
        return StateBucket.folder(run.ids().workflowId()) + WOKEN + run.messageId();
    }
}
