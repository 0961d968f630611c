package io.servicewrapper.internal.run;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonFragment;
import io.servicewrapper.internal.support.StoredJson;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.LongNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.POJONode;
import tools.jackson.databind.node.StringNode;

/**
 * Reads and writes {@link RunProgress}. Most hops are at a top-level task of a run that has gathered nothing, and those are
 * spared the cost of data binding. All others go through {@link StoredJson}, which gives the same JSON.
 */
public final class RunProgressCodec {
    private static final JsonNode EMPTY = JsonFragment.ofObject(Json.object());

    private RunProgressCodec() {}

    /** A tree that only {@link StoredJson#bytes} can write, since it may hold the record itself. */
    public static JsonNode forMessage(RunProgress progress) {
        return isPlain(progress) ? plainTree(progress) : new POJONode(progress);
    }

    public static RunProgress read(JsonNode json) {
        RunProgress plain = json.has("frames") ? null : readPlain(json);
        return plain != null ? plain : StoredJson.read(json, RunProgress.class);
    }

    private static boolean isPlain(RunProgress progress) {
        RunData data = progress.gathered();
        return progress.frames().isEmpty()
                && progress.cursor() instanceof StepCursor.Attempt
                && progress.retries().isEmpty()
                && progress.parked() == null
                && progress.pending() == null
                && data.outputs().value() == null
                && data.outputs().name() == null
                && data.secrets().isEmpty()
                && data.owed().isEmpty()
                && data.writes() == null
                && data.history() == null
                && data.warnings().isEmpty()
                && data.composition() == null;
    }

    private static JsonNode plainTree(RunProgress progress) {
        RunOrigin origin = progress.origin();
        StepCursor.Attempt cursor = (StepCursor.Attempt) progress.cursor();
        ObjectNode json = Json.object();
        put(json, "version", progress.version());
        ObjectNode from = json.putObject("origin").put("hash", origin.hash());
        put(from, "generation", origin.generation());
        put(from, "life", origin.life());
        put(from, "cleared", origin.cleared());
        if (origin.replyTo() != null) {
            from.put("reply_to", origin.replyTo());
        }
        put(from, "submitted", origin.submitted());
        put(from, "picked_up", origin.pickedUp());
        if (origin.noWarnings()) {
            from.put("no_warnings", true);
        }
        json.put("step", progress.step());
        put(json, "deadline", progress.deadline());
        put(json, "started_at", progress.startedAt());
        put(json.putObject("cursor").put("is", "attempt").put("step", cursor.step()), "number", cursor.number());
        ObjectNode data = json.putObject("gathered").set("outputs", EMPTY);
        put(data, "executions", progress.gathered().executions());
        data.set("secrets", EMPTY).set("owed", EMPTY);
        return json;
    }

    private static void put(ObjectNode json, String name, long number) {
        if (number != 0) {
            json.put(name, number);
        }
    }

    /** The progress, or null if the JSON holds anything but what {@link #plainTree} writes. */
    private static @Nullable RunProgress readPlain(JsonNode json) {
        FieldCounter read = new FieldCounter();
        JsonNode origin = json.path("origin");
        JsonNode cursor = json.path("cursor");
        JsonNode data = json.path("gathered");
        RunProgress progress = new RunProgress(
                read.integer(json, "version"),
                new RunOrigin(
                        read.text(origin, "hash"),
                        read.integer(origin, "generation"),
                        read.integer(origin, "life"),
                        read.number(origin, "cleared"),
                        origin.has("reply_to") ? read.text(origin, "reply_to") : null,
                        read.number(origin, "submitted"),
                        read.number(origin, "picked_up"),
                        read.flag(origin, "no_warnings")),
                read.text(json, "step"),
                read.number(json, "deadline"),
                read.number(json, "started_at"),
                List.of(),
                new StepCursor.Attempt(read.text(cursor, "step"), read.integer(cursor, "number")),
                new RunData(
                        ClaimCheckValue.NOTHING,
                        read.number(data, "executions"),
                        ChunkedList.EMPTY,
                        ChunkedList.EMPTY,
                        null,
                        null,
                        List.of(),
                        null),
                List.of(),
                null,
                null);
        boolean plain = read.text(cursor, "is").equals("attempt")
                && isEmptyObject(data.path("outputs"))
                && isEmptyObject(data.path("secrets"))
                && isEmptyObject(data.path("owed"));
        int objects = 6;
        return plain
                        && !read.missedText
                        && read.count + objects == json.size() + origin.size() + cursor.size() + data.size()
                ? progress
                : null;
    }

    private static boolean isEmptyObject(JsonNode json) {
        return json instanceof ObjectNode object && object.isEmpty();
    }

    /** Counts the fields that have the expected type, so that any other field shows in the total. */
    private static final class FieldCounter {
        int count;
        boolean missedText;

        String text(JsonNode json, String name) {
            if (json.get(name) instanceof StringNode text) {
                count++;
                return text.stringValue();
            }
            missedText = true;
            return "";
        }

        boolean flag(JsonNode json, String name) {
            boolean set = json.path(name).booleanValue(false);
            count += set ? 1 : 0;
            return set;
        }

        int integer(JsonNode json, String name) {
            return json.get(name) instanceof IntNode ? (int) number(json, name) : 0;
        }

        long number(JsonNode json, String name) {
            JsonNode value = json.get(name);
            if (value instanceof IntNode || value instanceof LongNode) {
                count++;
                return value.longValue();
            }
            return 0;
        }
    }
}
