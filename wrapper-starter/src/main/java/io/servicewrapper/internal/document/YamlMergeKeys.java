package io.servicewrapper.internal.document;

import io.servicewrapper.internal.support.SetupException;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** YAML's {@code <<}, which gives a mapping those keys of others that it lacks. */
final class YamlMergeKeys {

    private static final String MARK = "\0<<";

    private YamlMergeKeys() {}

    /** What stands for the key until it is applied. It tells a {@code <<} in quotes from one without. */
    static String keyAt(int line) {
        return MARK + line;
    }

    /** Changes the tree, which must not have been handed on yet. */
    static JsonNode apply(String file, JsonNode tree) {
        for (JsonNode child : tree) {
            apply(file, child);
        }
        if (tree instanceof ObjectNode mapping) {
            mapping.propertyNames().stream()
                    .filter(key -> key.startsWith(MARK))
                    .toList()
                    .forEach(key -> merge(mapping, key, file));
        }
        return tree;
    }

    private static void merge(ObjectNode mapping, String key, String file) {
        JsonNode value = mapping.remove(key);
        for (JsonNode other : value.isArray() ? value : List.of(value)) {
            if (!other.isObject()) {
                throw new SetupException(file + ", line " + key.substring(MARK.length())
                        + ": << takes a mapping or a list of them, as in <<: *defaults.");
            }
            other.properties().forEach(field -> mapping.putIfAbsent(field.getKey(), field.getValue()));
        }
    }
}
