package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.JsonObjectReader;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;

/** Reads the {@code workspace_id} of a task, and the one that a cookbook gives a run whose message has none. */
public final class WorkspaceId {
    static final String KEY = "workspace_id";

    private WorkspaceId() {}

    public static boolean isValid(JsonNode id) {
        return id.isNumber() || !id.stringValue("").isEmpty();
    }

    /** That of {@code _system}, or else of {@code defaults}, or else JSON {@code null}. */
    public static JsonNode defaultOf(Cookbook cookbook) {
        JsonNode system = cookbook.document().path("_system").path(KEY);
        JsonNode id =
                isValid(system) ? system : cookbook.document().path("defaults").path(KEY);
        return isValid(id) ? id : NullNode.getInstance();
    }

    /** The id that a task or {@code defaults} gives, if any. Release 0.1.0 accepted any value, so a wrong one only warns. */
    static @Nullable JsonTemplate read(JsonObjectReader owner) {
        if (isValid(owner.get(KEY))) {
            return JsonTemplate.of(owner.get(KEY));
        }
        if (owner.has(KEY)) {
            owner.warn(KEY, "is ignored. Give a number, or text that is not empty");
        }
        return null;
    }

    static void checkDefault(JsonObjectReader defaults) {
        JsonTemplate id = read(defaults);
        if (id != null && !(id instanceof JsonTemplate.Literal)) {
            defaults.warn(KEY, "is taken as it is written. A reference works only in a task's own workspace_id");
        }
    }
}
