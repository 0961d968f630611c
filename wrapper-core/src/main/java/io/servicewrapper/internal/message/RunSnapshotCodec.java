package io.servicewrapper.internal.message;

import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunOrigin;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StoredJson;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A run's state as the tree that a ledger's entry settles. It leaves out what belongs to one copy: where to reply. */
public final class RunSnapshotCodec {
    static final String IDS = "ids";
    static final String COOKBOOK = "cookbook";
    static final String PROGRESS = "progress";

    private RunSnapshotCodec() {}

    public static JsonNode of(Run run) {
        return of(run, StoredJson.tree(run.progress()));
    }

    /** @param progress the run's own, where it is at hand as a tree */
    static JsonNode of(Run run, JsonNode progress) {
        JsonNode origin = progress.path("origin");
        JsonNode shared = origin.has("reply_to")
                ? Json.shallowCopy(progress)
                        .set("origin", Json.shallowCopy(origin).without("reply_to"))
                : progress;
        ObjectNode snapshot = Json.object().set(IDS, run.ids().toJson()).set(PROGRESS, shared);
        return run.progress().parked() == null
                ? snapshot.set(COOKBOOK, run.cookbook().document())
                : snapshot;
    }

    /** The {@link RunOrigin#hash} of the run in a snapshot. */
    public static String hash(JsonNode snapshot) {
        return snapshot.path(PROGRESS).path("origin").path("hash").asString("");
    }

    public static RunOrigin origin(JsonNode snapshot) {
        return StoredJson.read(snapshot.path(PROGRESS).path("origin"), RunOrigin.class);
    }
}
