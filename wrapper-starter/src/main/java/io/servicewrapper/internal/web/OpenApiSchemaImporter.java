package io.servicewrapper.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.operation.contract.SchemaKeywords;
import io.servicewrapper.internal.support.Json;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Moves a contract's schema into a document. Whatever a reference leads to becomes a component of its own, since inside
 * a document {@code #} is no longer the schema, and few tools follow {@code $id} or {@code $anchor}.
 */
final class OpenApiSchemaImporter {
    private static final Set<String> ONE_OR_LIST = Set.of(
            "items",
            "prefixItems",
            "contains",
            "unevaluatedItems",
            "additionalProperties",
            "unevaluatedProperties",
            "propertyNames",
            "allOf",
            "anyOf",
            "oneOf",
            "not",
            "if",
            "then",
            "else",
            "contentSchema");
    private static final List<String> DROPPED =
            List.of("$defs", "definitions", "$id", "$schema", "$anchor", "$dynamicAnchor", "$ref", "$dynamicRef");

    private final OpenApiComponents components;
    private final String rootName;
    /** By an {@code $id}, or an {@code $id} with an anchor. */
    private final Map<String, JsonNode> targets = new HashMap<>();

    private final IdentityHashMap<JsonNode, String> bases = new IdentityHashMap<>();
    private final IdentityHashMap<JsonNode, String> names = new IdentityHashMap<>();

    private OpenApiSchemaImporter(OpenApiComponents components, String rootName) {
        this.components = components;
        this.rootName = rootName;
    }

    /** Adds the schema and all that it refers to, and gives a reference to it. */
    static ObjectNode add(JsonNode schema, String name, OpenApiComponents components) {
        OpenApiSchemaImporter work = new OpenApiSchemaImporter(components, name);
        work.targets.put("", schema);
        work.index(schema, "");
        return OpenApiComponents.reference(work.component(schema, name));
    }

    private void index(JsonNode schema, String outerBase) {
        String base = resolve(outerBase, schema.path("$id").stringValue("").replace("#", ""));
        bases.put(schema, base);
        targets.putIfAbsent(base, schema);
        for (String keyword : List.of("$anchor", "$dynamicAnchor")) {
            if (schema.path(keyword).isString()) {
                targets.put(base + "#" + schema.path(keyword).stringValue(), schema);
            }
        }
        schema.properties().forEach(keyword -> {
            JsonNode value = keyword.getValue();
            if (SchemaKeywords.SCHEMA_MAPS.contains(keyword.getKey())
                    || (ONE_OR_LIST.contains(keyword.getKey()) && value.isArray())) {
                value.forEach(each -> index(each, base));
            } else if (ONE_OR_LIST.contains(keyword.getKey())) {
                index(value, base);
            }
        });
    }

    private String component(JsonNode schema, String wish) {
        String name = names.get(schema);
        if (name == null) {
            // Named before it is copied, so that a recursive type finds itself.
            name = components.reserve(wish);
            names.put(schema, name);
            components.define(name, copy(schema));
        }
        return name;
    }

    private JsonNode copy(JsonNode schema) {
        if (!schema.isObject()) {
            // Many tools take no boolean where they expect a schema.
            return schema.booleanValue(true) ? Json.object() : Json.object().set("not", Json.object());
        }
        ObjectNode copy = Json.object();
        String reference =
                schema.path(schema.has("$ref") ? "$ref" : "$dynamicRef").stringValue(null);
        if (reference != null) {
            JsonNode target = target(bases.getOrDefault(schema, ""), reference);
            // What lies outside, such as the meta-schema, stays undescribed, so that no reader fetches anything.
            if (!target.isMissingNode()) {
                String last = reference.replaceAll("^.*[/#:]|\\.json$", "");
                copy.put("$ref", OpenApiComponents.address(component(target, rootName + "." + last)));
            }
        }
        for (Map.Entry<String, JsonNode> keyword : schema.properties()) {
            if (!DROPPED.contains(keyword.getKey())) {
                copy.set(keyword.getKey(), copyOfValue(keyword.getKey(), keyword.getValue()));
            }
        }
        return copy;
    }

    private JsonNode copyOfValue(String keyword, JsonNode value) {
        if (SchemaKeywords.SCHEMA_MAPS.contains(keyword)) {
            ObjectNode map = Json.object();
            value.properties().forEach(each -> map.set(each.getKey(), copy(each.getValue())));
            return map;
        }
        if (!ONE_OR_LIST.contains(keyword) || value.isBoolean()) {
            return value.deepCopy();
        }
        return value.isArray()
                ? Json.array().addAll(value.valueStream().map(this::copy).toList())
                : copy(value);
    }

    private JsonNode target(String base, String reference) {
        String[] parts = reference.split("#", 2);
        String resource = resolve(base, parts[0]);
        String fragment = parts.length == 2 ? parts[1] : "";
        if (!fragment.isEmpty() && !fragment.startsWith("/")) {
            return targets.getOrDefault(resource + "#" + fragment, MissingNode.getInstance());
        }
        String escaped = fragment.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25");
        return targets.getOrDefault(resource, MissingNode.getInstance()).at(URLDecoder.decode(escaped, UTF_8));
    }

    private static String resolve(String base, String address) {
        try {
            return address.isEmpty()
                    ? base
                    : new URI(base).resolve(new URI(address)).toString();
        } catch (URISyntaxException e) {
            return address;
        }
    }
}
