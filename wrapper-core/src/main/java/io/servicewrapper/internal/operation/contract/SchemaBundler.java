package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Copies the files that a schema refers to into its {@code $defs}, so that the schema stands alone. */
final class SchemaBundler {
    private static final Set<String> DATA = Set.of("const", "default", "enum", "examples");

    private final SchemaFiles files;
    private final ObjectNode included = Json.object();

    private SchemaBundler(SchemaFiles files) {
        this.files = files;
    }

    /** Takes an inline schema or a file's name, and throws a {@link SetupException} if a file cannot be had. */
    static JsonNode of(JsonNode written, SchemaFiles files) {
        SchemaBundler bundle = new SchemaBundler(files);
        String name = written.isString() ? resolve("", written.stringValue()) : "";
        JsonNode schema = written.isString() ? bundle.load(name) : written.deepCopy();
        bundle.link(schema, name, "#");
        if (!bundle.included.isEmpty()) {
            schema.withObjectProperty("$defs").setAll(bundle.included);
        }
        return schema;
    }

    private void link(JsonNode schema, String file, String home) {
        if (!(schema instanceof ObjectNode object)) {
            schema.forEach(each -> link(each, file, home));
            return;
        }
        if (object.path("$ref").isString()) {
            object.put("$ref", target(object.path("$ref").stringValue(), file, home));
        }
        for (Map.Entry<String, JsonNode> keyword : object.properties()) {
            if (SchemaKeywords.SCHEMA_MAPS.contains(keyword.getKey())) {
                keyword.getValue().forEach(each -> link(each, file, home));
            } else if (!DATA.contains(keyword.getKey())) {
                link(keyword.getValue(), file, home);
            }
        }
    }

    private String target(String reference, String file, String home) {
        String[] parts = reference.split("#", 2);
        if (parts[0].contains(":")) {
            return reference;
        }
        String base = parts[0].isEmpty() ? home : include(resolve(file, parts[0]));
        String fragment = parts.length == 2 ? parts[1] : "";
        return fragment.isEmpty() || fragment.startsWith("/") ? base + fragment : "#" + fragment;
    }

    private String include(String name) {
        String key = name.replace('/', ':');
        String home = "#/$defs/" + key;
        if (!included.has(key)) {
            JsonNode schema = load(name);
            if (schema instanceof ObjectNode object) {
                object.remove(List.of("$id", "$schema"));
            }
            included.set(key, schema);
            link(schema, name, home);
        }
        return home;
    }

    private JsonNode load(String name) {
        return files.read(name)
                .orElseThrow(() -> new SetupException(
                        "there is no file \"" + name + "\" in conn-config. Add it, or write the schema inline."))
                .deepCopy();
    }

    private static String resolve(String from, String name) {
        Deque<String> path = new ArrayDeque<>();
        boolean outside = name.startsWith("/") || name.contains(":") || name.contains("\\");
        for (String segment : (from.substring(0, from.lastIndexOf('/') + 1) + name).split("/", -1)) {
            if (segment.equals("..")) {
                outside |= path.pollLast() == null;
            } else if (!segment.isEmpty() && !segment.equals(".")) {
                path.add(segment);
            }
        }
        if (outside || path.isEmpty()) {
            throw new SetupException("\"" + name
                    + "\" is no file inside conn-config. Put the schema there, and write / between folders.");
        }
        return String.join("/", path);
    }
}
