package io.servicewrapper.internal.run;

import io.servicewrapper.internal.support.JsonTreeRewriter;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/**
 * Hides in every item of a list what is hidden in one. A loop that stops early has not shown its later items to the
 * operation, but their passwords are as secret as the first.
 */
public final class ListItemRedactor {
    private ListItemRedactor() {}

    public static JsonNode hideAlike(JsonNode redacted) {
        JsonNode value = JsonTreeRewriter.map(redacted, (key, child) -> hideAlike(child));
        if (!value.isArray()) {
            return value;
        }
        Set<List<String>> paths = new HashSet<>();
        value.forEach(item -> collect(item, List.of(), paths));
        return paths.isEmpty() ? value : JsonTreeRewriter.map(value, (key, item) -> hide(item, List.of(), paths));
    }

    private static void collect(JsonNode value, List<String> path, Set<List<String>> paths) {
        if (!path.isEmpty() && SecretRedactor.MARK.equals(value.stringValue(null))) {
            paths.add(path);
        }
        value.properties().forEach(field -> collect(field.getValue(), then(path, field.getKey()), paths));
    }

    private static JsonNode hide(JsonNode value, List<String> path, Set<List<String>> paths) {
        if (paths.contains(path) && !value.isNull()) {
            return StringNode.valueOf(SecretRedactor.MARK);
        }
        return JsonTreeRewriter.map(value, (key, child) -> key == null ? child : hide(child, then(path, key), paths));
    }

    private static List<String> then(List<String> path, String key) {
        return Stream.concat(path.stream(), Stream.of(key)).toList();
    }
}
