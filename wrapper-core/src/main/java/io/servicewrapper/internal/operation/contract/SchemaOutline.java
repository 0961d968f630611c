package io.servicewrapper.internal.operation.contract;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * What a JSON Schema says about one place whatever the value is: its own keywords, and those that it takes in through
 * {@code allOf} and local {@code $ref}s.
 */
public final class SchemaOutline {
    private final JsonNode root;
    private final List<JsonNode> parts = new ArrayList<>();
    private final Map<String, SchemaOutline> children = new ConcurrentHashMap<>();
    private final Set<String> names = new LinkedHashSet<>();
    private final String format;
    private final JsonNode defaultValue;
    private volatile @Nullable SchemaOutline items;

    private SchemaOutline(JsonNode root, List<JsonNode> schemas) {
        this.root = root;
        schemas.forEach(this::include);
        this.format = keyword("format").stringValue("");
        this.defaultValue = keyword("default");
    }

    public static SchemaOutline of(JsonNode schema) {
        return new SchemaOutline(schema, List.of(schema));
    }

    private void include(JsonNode schema) {
        if (!schema.isObject() || parts.contains(schema)) {
            return;
        }
        parts.add(schema);
        names.addAll(schema.path("properties").propertyNames());
        String reference = schema.path("$ref").stringValue("");
        if (reference.equals("#") || reference.startsWith("#/")) {
            include(root.at(reference.substring(1)));
        }
        schema.path("allOf").forEach(this::include);
    }

    /** The schemas that hold here, each before those that it takes in. */
    public List<JsonNode> parts() {
        return Collections.unmodifiableList(parts);
    }

    /** The keyword's value, or a missing node. */
    public JsonNode keyword(String name) {
        for (JsonNode part : parts) {
            if (part.has(name)) {
                return part.path(name);
            }
        }
        return MissingNode.getInstance();
    }

    /** Whether this is a {@code file} field. */
    public boolean isFile() {
        return format().equals("file");
    }

    /** Whether this is a {@code content} field. */
    public boolean isContent() {
        return format().equals("content");
    }

    /** Whether this is a {@code money} field. */
    public boolean isMoney() {
        return keyword(SchemaKeywords.MONEY).booleanValue(false);
    }

    /** The {@code format}, or the empty text. */
    public String format() {
        return format;
    }

    /** The {@code default}, or a missing node. */
    public JsonNode defaultValue() {
        return defaultValue;
    }

    /** The JSON types that are named, null aside. */
    public List<String> types() {
        JsonNode type = keyword("type");
        return (type.isArray() ? type.valueStream() : Stream.of(type))
                .map(each -> each.stringValue("null"))
                .filter(each -> !each.equals("null"))
                .toList();
    }

    /** The branches of an {@code anyOf} or a {@code oneOf}, but for those that take only null. */
    public List<SchemaOutline> alternatives() {
        return Stream.of("anyOf", "oneOf")
                .flatMap(name -> keyword(name).valueStream())
                .filter(branch -> !branch.path("type").stringValue("").equals("null"))
                .map(branch -> new SchemaOutline(root, List.of(branch)))
                .toList();
    }

    /** The declared fields. */
    public Set<String> names() {
        return Collections.unmodifiableSet(names);
    }

    public SchemaOutline field(String name) {
        SchemaOutline known = children.get(name);
        if (known != null) {
            return known;
        }
        // Undeclared names come from callers, so keeping them would let the map grow without end.
        return names.contains(name)
                ? children.computeIfAbsent(
                        name, key -> below(part -> part.path("properties").path(key)))
                : new SchemaOutline(root, List.of());
    }

    public SchemaOutline items() {
        SchemaOutline known = items;
        if (known == null) {
            known = below(part -> part.has("prefixItems") ? MissingNode.getInstance() : part.path("items"));
            items = known;
        }
        return known;
    }

    /** The items if this is an array, and else this place itself. */
    public SchemaOutline itemsOrSelf() {
        return types().contains("array") ? items() : this;
    }

    /** The names of the {@code file} fields. */
    public List<String> fileNames() {
        return names.stream().filter(name -> field(name).isFile()).toList();
    }

    /** Whether nothing is said about this place, or about any below it. */
    public boolean isEmpty() {
        return parts.isEmpty();
    }

    private SchemaOutline below(UnaryOperator<JsonNode> step) {
        return new SchemaOutline(root, parts.stream().map(step).toList());
    }
}
