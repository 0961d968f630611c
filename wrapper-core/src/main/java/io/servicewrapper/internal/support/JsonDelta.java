package io.servicewrapper.internal.support;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/**
 * The changes that turn one tree into another. Unlike JSON Patch, it keeps the order of keys and the spelling of
 * numbers, both of which a run's data shows. A delta is a stored format: an array of changes, each with a {@code path}
 * and one of {@code to} (the new value), {@code keys} (those that an object keeps, in order) or {@code size} (the items
 * that an array keeps).
 */
public final class JsonDelta {
    /** Further down lies users' data, which is shorter whole than as a list of changes. */
    private static final int DEEPEST_PATH = 7;

    private JsonDelta() {}

    public static ArrayNode between(JsonNode from, JsonNode to) {
        ArrayNode changes = Json.array();
        compare(from, to, new ArrayList<>(), changes);
        return changes;
    }

    /** The changed tree. It shares all that stays the same with the given one. */
    public static JsonNode apply(JsonNode tree, JsonNode delta) {
        JsonNode result = tree;
        for (JsonNode change : delta) {
            result = change(result, change, 0);
        }
        return result;
    }

    private static void compare(JsonNode from, JsonNode to, List<JsonNode> path, ArrayNode changes) {
        if (Json.same(from, to)) {
            return;
        }
        boolean descends = path.size() < DEEPEST_PATH;
        if (descends && from.isObject() && to.isObject()) {
            compareFields(from, to, path, changes);
        } else if (descends && from.isArray() && to.isArray()) {
            if (from.size() > to.size()) {
                at(path, changes).put("size", to.size());
            }
            for (int i = 0; i < to.size(); i++) {
                path.add(IntNode.valueOf(i));
                compare(from.path(i), to.path(i), path, changes);
                path.remove(path.size() - 1);
            }
        } else if (!identical(from, to)) {
            at(path, changes).set("to", to);
        }
    }

    private static void compareFields(JsonNode from, JsonNode to, List<JsonNode> path, ArrayNode changes) {
        Iterator<String> earlier = from.propertyNames().iterator();
        boolean onlyAppended = from.size() <= to.size();
        for (Map.Entry<String, JsonNode> field : to.properties()) {
            onlyAppended &= !earlier.hasNext() || earlier.next().equals(field.getKey());
            path.add(StringNode.valueOf(field.getKey()));
            compare(from.path(field.getKey()), field.getValue(), path, changes);
            path.remove(path.size() - 1);
        }
        if (!onlyAppended) {
            to.propertyNames().forEach(at(path, changes).putArray("keys")::add);
        }
    }

    private static boolean identical(JsonNode a, JsonNode b) {
        if (a.isString() || a.getNodeType() != b.getNodeType()) {
            return a.equals(b);
        }
        return a.isContainer()
                ? Arrays.equals(Json.bytes(a), Json.bytes(b))
                : a.asString("").equals(b.asString(""));
    }

    private static ObjectNode at(List<JsonNode> path, ArrayNode changes) {
        return changes.addObject().set("path", Json.array().addAll(path));
    }

    private static JsonNode change(JsonNode node, JsonNode change, int depth) {
        JsonNode segment = change.path("path").path(depth);
        if (segment.isString()) {
            String name = segment.stringValue();
            return Json.shallowCopy(node).set(name, change(node.path(name), change, depth + 1));
        }
        if (segment.isInt()) {
            ArrayNode items = firstItems(node, node.size());
            int index = segment.intValue();
            JsonNode item = change(node.path(index), change, depth + 1);
            if (index < items.size()) {
                items.set(index, item);
            } else {
                items.add(item);
            }
            return items;
        }
        if (change.has("keys")) {
            ObjectNode kept = Json.object();
            change.path("keys").forEach(key -> kept.set(key.stringValue(), node.path(key.stringValue())));
            return kept;
        }
        return change.has("size") ? firstItems(node, change.path("size").intValue()) : change.path("to");
    }

    private static ArrayNode firstItems(JsonNode array, int count) {
        ArrayNode items = Json.array();
        for (int i = 0; i < count; i++) {
            items.add(array.path(i));
        }
        return items;
    }
}
