package io.servicewrapper.internal.message;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.support.Json;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The compact form of a run's message: its cookbook is in the store, and only the changes since then travel. It is a
 * stored format. Its {@code _run} has a version of its own, so a service of 0.1.0 refuses it and keeps its bytes.
 *
 * @param folder where this run's versions of the cookbook are stored
 * @param name the stored version that the changes apply to
 * @param changes a {@link JsonDelta}
 */
public record CompactRunMessage(
        @JsonProperty("folder") String folder,
        @JsonProperty("name") String name,
        @JsonProperty("changes") JsonNode changes) {

    static final int VERSION = 2;

    private static final String PROGRESS = "progress";
    private static final String STORED = "stored";

    public ObjectNode toJson(Run run) {
        ObjectNode compact = Json.object()
                .put("version", VERSION)
                .putPOJO(PROGRESS, run.progress())
                .putPOJO(STORED, this);
        return RunWriter.fullForm(
                run.ids(),
                run.cookbook().id(run.top()),
                Json.object().set("_run", compact).set(LedgerPositionCodec.KEY, LedgerPositionCodec.write(run)));
    }

    /** What this {@code _run} says of a stored cookbook, or null if it has another form. */
    static @Nullable CompactRunMessage read(JsonNode run) {
        JsonNode stored = run.path(STORED);
        return isCompact(run)
                ? new CompactRunMessage(
                        stored.path("folder").stringValue(""),
                        stored.path("name").stringValue(""),
                        stored.path("changes"))
                : null;
    }

    /** The progress in a {@code _run} of either form. */
    static JsonNode progress(JsonNode run) {
        return isCompact(run) ? run.path(PROGRESS) : run;
    }

    private static boolean isCompact(JsonNode run) {
        return run.path(PROGRESS).isObject() && run.path("version").asInt(0) == VERSION;
    }
}
