package io.servicewrapper.internal.message;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.OpenWrite;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonDelta;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import io.servicewrapper.internal.support.StoredJson;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A {@link LedgerPosition} in a message. It has a key of its own in the cookbook, since a service of 0.1.0 rebuilds
 * {@code _run} from what it knows. Such a service passes the key on unchanged or drops it, so the key names the message
 * that it was written for.
 */
public final class LedgerPositionCodec {
    public static final String KEY = "_run_ledger";

    private static final int VERSION = 1;

    /** Past this, it is cheaper for the next entry to hold the whole state than for each hop to carry the way back. */
    private static final int MAX_BACK_BYTES = 16_384;

    private LedgerPositionCodec() {}

    /**
     * A message holds the run as it is now. With the delta under {@code back} it also gives the state of its last
     * entry, so that a hop can write the next entry, or follow another copy's, without reading the earlier ones.
     */
    static JsonNode write(Run run) {
        LedgerPosition position = run.ledger();
        ObjectNode json = Json.object().put("version", VERSION).put("message", run.messageId());
        putIfSet(json, "key", position.key());
        putIfSet(json, "by", position.by());
        putIfSet(json, "correlation_id", position.correlationId());
        if (position.showsWrite()) {
            json.put("shows_write", true);
        }
        if (!position.isAtStart()) {
            position.next().forEach(json.put("at", position.at()).putArray("next")::add);
        }
        if (position.open() != null) {
            json.set("open", StoredJson.tree(position.open()));
        }
        if (position.handedOver()) {
            json.put("handed_over", true);
        }
        if (position.watch() != null) {
            json.putArray("watch")
                    .add(position.watch().deadline())
                    .add(position.watch().level());
        }
        if (position.base() != null) {
            JsonNode back = JsonDelta.between(RunSnapshotCodec.of(run), position.base());
            if (!JsonSizeEstimator.exceeds(back, MAX_BACK_BYTES)) {
                json.set("back", back);
            }
        }
        return json;
    }

    /** The position of a run that has been read from this envelope, and has not been changed since. */
    static LedgerPosition read(MessageEnvelope envelope, Run run) {
        JsonNode json = envelope.ledger();
        boolean known = json.path("version").asInt(0) == VERSION;
        String key = known ? json.path("key").stringValue(null) : null;
        List<Integer> next = json.has("next")
                ? json.path("next").valueStream().map(JsonNode::intValue).toList()
                : List.of(0);
        int lanes = run.laneDepths().size();
        if (!known || !json.path("message").asString("").equals(run.messageId()) || next.size() != lanes + 1) {
            return LedgerPosition.unknown(key, showsWrite(run), lanes);
        }
        return new LedgerPosition(
                key,
                json.path("shows_write").booleanValue(false),
                next,
                json.path("at").longValue(0),
                json.has("open") ? StoredJson.read(json.path("open"), OpenWrite.class) : null,
                json.path("by").stringValue(null),
                json.path("correlation_id").stringValue(null),
                json.path("handed_over").booleanValue(false),
                json.has("watch")
                        ? new LedgerPosition.Watch(
                                json.path("watch").path(0).longValue(),
                                json.path("watch").path(1).intValue())
                        : null,
                json.has("back")
                        ? JsonDelta.apply(RunSnapshotCodec.of(run, envelope.progress()), json.path("back"))
                        : null);
    }

    private static boolean showsWrite(Run run) {
        try {
            return run.cookbook().showsWrite();
        } catch (FailureException e) {
            // The interpreter reports a cookbook that was damaged on its way, when it comes to that step.
            return run.cookbook().mayCompensate();
        }
    }

    private static void putIfSet(ObjectNode json, String name, @Nullable String value) {
        if (value != null) {
            json.put(name, value);
        }
    }
}
