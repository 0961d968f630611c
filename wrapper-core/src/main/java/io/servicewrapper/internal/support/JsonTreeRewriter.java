package io.servicewrapper.internal.support;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Rewrites trees without changing them: what stays the same is shared. */
public final class JsonTreeRewriter {

    private JsonTreeRewriter() {}

    /** Maps the children of an object or an array. The key of an array's item is null. */
    public static JsonNode map(JsonNode parent, BiFunction<@Nullable String, JsonNode, JsonNode> rewrite) {
        if (parent.isObject()) {
            ObjectNode copy = null;
            for (Map.Entry<String, JsonNode> field : parent.properties()) {
                JsonNode value = rewrite.apply(field.getKey(), field.getValue());
                if (!Json.same(value, field.getValue())) {
                    copy = copy == null ? Json.shallowCopy(parent) : copy;
                    copy.set(field.getKey(), value);
                }
            }
            return copy == null ? parent : copy;
        }
        ArrayNode copy = null;
        for (int i = 0; i < parent.size(); i++) {
            JsonNode value = rewrite.apply(null, parent.path(i));
            if (!Json.same(value, parent.path(i))) {
                copy = copy == null ? Json.array().addAll((ArrayNode) parent) : copy;
                copy.set(i, value);
            }
        }
        return copy == null ? parent : copy;
    }

    /** The tree with the keys of every object in alphabetical order. If they are so already, it is the same tree. */
    public static JsonNode sorted(JsonNode tree) {
        JsonNode result = map(tree, (key, child) -> sorted(child));
        if (!result.isObject()) {
            return result;
        }
        List<String> keys = new ArrayList<>(result.propertyNames());
        List<String> inOrder = keys.stream().sorted().toList();
        if (inOrder.equals(keys)) {
            return result;
        }
        ObjectNode copy = Json.object();
        inOrder.forEach(key -> copy.set(key, result.path(key)));
        return copy;
    }
}
