package io.servicewrapper.internal.message;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.DocumentFault;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import tools.jackson.core.TokenStreamContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Notes the keys that a message's text has twice. A tree cannot show them, so their paths are put beside its
 * {@code cookbook}, where they also outlast a submitter that writes the message anew.
 */
public final class DuplicateKeys implements Consumer<TokenStreamContext> {
    public static final String KEY = "_duplicate_keys";

    private static final int MOST = 10;
    private static final int MAX_PATH_BYTES = 500;

    private List<String> paths = List.of();

    DuplicateKeys() {}

    @Override
    public void accept(TokenStreamContext place) {
        if (paths.size() < MOST) {
            paths = new ArrayList<>(paths);
            paths.add(Failure.cut(path(place).replaceFirst("^\\.(cookbook\\.)?", ""), MAX_PATH_BYTES));
        }
    }

    private static String path(TokenStreamContext place) {
        return place.inRoot()
                ? ""
                : path(place.getParent())
                        + (place.inArray()
                                ? "[" + place.getCurrentIndex() + "]"
                                : "." + Failure.cut(place.currentName(), MAX_PATH_BYTES));
    }

    /** Adds the paths that were noted to the tree that has just been read. */
    JsonNode addTo(JsonNode body) {
        if (!paths.isEmpty() && body instanceof ObjectNode fields) {
            paths.forEach(fields.putArray(KEY)::add);
        }
        return body;
    }

    /** A warning for each path that a message names. */
    public static List<DocumentFault> read(JsonNode body) {
        return !body.has(KEY)
                ? List.of()
                : body.path(KEY)
                        .valueStream()
                        .limit(MOST)
                        .map(path -> new DocumentFault(
                                Failure.cut(path.stringValue(""), MAX_PATH_BYTES),
                                "duplicate key, of which only the last counts. Keep one of the two"))
                        .distinct()
                        .toList();
    }

    /** Names these keys in a message that is written anew. */
    public static void write(List<DocumentFault> duplicates, ObjectNode body) {
        duplicates.forEach(duplicate -> body.withArrayProperty(KEY).add(duplicate.path()));
    }
}
