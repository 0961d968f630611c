package io.servicewrapper.internal.state;

import com.github.benmanes.caffeine.cache.Cache;
import io.servicewrapper.internal.json.Hashes;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.json.TreeCache;
import io.servicewrapper.internal.run.Event;
import io.servicewrapper.internal.run.Run;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The signals of one name form a numbered log, and each is taken by one step. A timeout enters the same log, so
 * everyone who reads it agrees on whether the signal or the timeout came first, and no signal is spent on a step that
 * has timed out.
 */
public final class Signals {
    private static final String TAKEN = "-taken";

    private final StateBucket state;

    /** Entries never change, and each step of a loop passes over those of the steps before it. */
    private final Cache<String, JsonNode> known = TreeCache.create(Function.identity());

    public Signals(StateBucket state) {
        this.state = state;
    }

    /** Adds a signal, unless it is a copy of one that is there already. Tells whether it has. */
    public boolean add(String workflowId, String name, JsonNode payload, @Nullable String messageId) {
        String log = log(workflowId, name);
        for (int position = 0; ; position++) {
            String key = log + position;
            if (known.getIfPresent(key) == null && state.putIfAbsent(key, entry(payload, messageId))) {
                return true;
            }
            JsonNode earlier = settle(key, entry(payload, messageId));
            boolean sameMessage = messageId != null
                    && messageId.equals(earlier.path("message_id").stringValue(null));
            if (Json.equal(earlier.path("payload"), payload) && (sameMessage || !undone(workflowId, key))) {
                return false;
            }
        }
    }

    /** Whether the run that took this signal has been compensated since, so that its replay needs the signal anew. */
    private boolean undone(String workflowId, String key) {
        JsonNode taken = read(key + TAKEN);
        return taken != null
                && state.read(LegacyKeys.undoingKey(
                                workflowId, taken.path("life").asString()))
                        .isPresent();
    }

    /** Adds a signal once more if this step has none, and tells whether its message is now in the log. */
    public boolean addFor(Run run, String name, JsonNode payload, @Nullable String messageId) {
        String log = log(run.ids().workflowId(), name);
        JsonNode own = entry(payload, messageId);
        int end = 0;
        for (JsonNode entry = read(log + end); entry != null; entry = read(log + ++end)) {
            if (messageId != null && Json.equal(entry, own)) {
                return true;
            }
        }
        // Copies that race here agree on the position, so they add one.
        return take(run, name, false).isEmpty() && Json.equal(settle(log + end, own), own);
    }

    private static JsonNode entry(JsonNode payload, @Nullable String messageId) {
        return Json.object().put("message_id", messageId).set("payload", payload);
    }

    /**
     * What ends the wait of the step at the cursor, if anything does yet.
     *
     * @param timeIsUp whether to time out if there is no signal
     */
    public Optional<Event> take(Run run, String name, boolean timeIsUp) {
        String log = log(run.ids().workflowId(), name);
        JsonNode timeout = Json.object().put("timeout", run.messageId());
        JsonNode taker = Json.object().put("by", run.idempotencyKey()).put("life", run.lifeKey());
        for (int position = 0; ; position++) {
            String key = log + position;
            JsonNode entry = timeIsUp ? settle(key, timeout) : read(key);
            if (entry == null) {
                return Optional.empty();
            }
            if (entry.equals(timeout)) {
                return Optional.of(new Event.Elapsed());
            }
            if (entry.has("payload") && settle(key + TAKEN, taker).equals(taker)) {
                return Optional.of(new Event.Signalled(entry.path("payload")));
            }
        }
    }

    // The store is not called under the cache's lock, where a slow call would hold up other runs.
    private JsonNode settle(String key, JsonNode value) {
        JsonNode entry = known.getIfPresent(key);
        return entry != null ? entry : remember(key, state.settle(key, value));
    }

    private @Nullable JsonNode read(String key) {
        JsonNode entry = known.getIfPresent(key);
        return entry != null
                ? entry
                : state.read(key).map(found -> remember(key, found)).orElse(null);
    }

    private JsonNode remember(String key, JsonNode entry) {
        known.put(key, entry);
        return entry;
    }

    private static String log(String workflowId, String name) {
        return StateBucket.folder(workflowId) + "signals/" + Hashes.of(name) + "/";
    }
}
