package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.message.CompactRunMessage;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.state.LongCookbookStore;
import io.servicewrapper.internal.state.StoredCookbook;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonDelta;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import io.servicewrapper.spi.StorageException;
import java.time.Clock;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Keeps the hops of a long cookbook small, by leaving its text and its earlier outcomes in the store. Only messages are
 * compact: the interpreter, the ledger and the final record all have the whole cookbook.
 */
final class LongCookbookCompactor {

    private static final Logger log = LoggerFactory.getLogger(LongCookbookCompactor.class);

    private static final int LONG_BYTES = 16_384;
    /** With fewer steps ahead, the put and the reads cost more than the hops save. */
    private static final int LEAST_STEPS_AHEAD = 8;
    /** The most changes that a hop carries. Past it, they go into a new stored version. */
    private static final int CARRIED_BYTES = 4096;
    /** A store that is down may be slow to say so, and so is not asked on every hop. */
    private static final long STORE_PAUSE_MILLIS = 5000;

    private final LongCookbookStore store;
    private final ServiceDirectory directory;
    private final Clock clock;
    private final RetentionRule retention;

    /** An instance of 0.1.0 that is restarting is not announced, and yet takes what is queued for its service. */
    private final boolean enabled;

    private volatile long storePausedUntil;

    LongCookbookCompactor(EngineSettings settings, EnginePorts ports) {
        this.store = new LongCookbookStore(ports.state());
        this.directory = ports.directory();
        this.clock = ports.clock();
        this.retention = new RetentionRule(clock, settings.stateRetention());
        this.enabled = !settings.legacyKeys();
    }

    /**
     * The run's message to that service in the compact form, or nothing if it is to travel whole.
     *
     * @param arrivedWith the version that the delivered message named, if it was compact
     */
    Optional<JsonNode> compact(Run run, String service, @Nullable StoredCookbook arrivedWith, int maxBytes) {
        if (!enabled
                || run.progress().parked() != null
                || (arrivedWith == null && !isLong(run.cookbook(), run.top()))) {
            return Optional.empty();
        }
        if (isStorePaused() || !directory.keepsLedger(service)) {
            return Optional.empty();
        }
        ObjectNode document = run.cookbook().document();
        StoredCookbook base =
                arrivedWith != null && arrivedWith.folder().equals(LongCookbookStore.folder(run)) ? arrivedWith : null;
        if (base != null) {
            JsonNode changes = JsonDelta.between(base.document(), document);
            if (!JsonSizeEstimator.exceeds(changes, CARRIED_BYTES)) {
                return Optional.of(message(run, base, changes));
            }
        }
        // Only a whole message has its largest values stored when it reaches the limit, which bounds a run's memory.
        if (JsonSizeEstimator.exceeds(document, maxBytes / 2)) {
            return Optional.empty();
        }
        try {
            return Optional.of(message(run, store.put(run, base), Json.array()));
        } catch (StorageException e) {
            pauseStore(e);
            return Optional.empty();
        }
    }

    /**
     * The version that a compact message names. Nothing, for a late copy whose ledger has been swept with it.
     *
     * @throws FailureException {@code STATE_EXPIRED} if it is gone for any other reason
     */
    Optional<StoredCookbook> stored(MessageEnvelope envelope, CompactRunMessage compact) {
        try {
            return Optional.of(store.get(envelope.ids().workflowId(), compact.folder(), compact.name()));
        } catch (FailureException e) {
            if (retention.stops(envelope.lastEntryAt(), () -> e.failure().is(ErrorCode.STATE_EXPIRED))) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Lets the sweep remove what the run may have stored. If the store is down, that is only kept for longer. */
    void ended(Run run) {
        if (enabled && isLong(run.cookbook(), 0) && !isStorePaused()) {
            try {
                store.markEnded(run);
            } catch (StorageException e) {
                pauseStore(e);
            }
        }
    }

    private static boolean isLong(Cookbook cookbook, int top) {
        return cookbook.size() - top >= LEAST_STEPS_AHEAD && JsonSizeEstimator.exceeds(cookbook.document(), LONG_BYTES);
    }

    private static JsonNode message(Run run, StoredCookbook base, JsonNode changes) {
        return new CompactRunMessage(base.folder(), base.name(), changes).toJson(run);
    }

    private boolean isStorePaused() {
        return clock.millis() < storePausedUntil;
    }

    private void pauseStore(StorageException outage) {
        log.debug("Long cookbooks travel whole while the store is down: {}", outage.getMessage());
        storePausedUntil = clock.millis() + STORE_PAUSE_MILLIS;
    }
}
