package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Fills in defaults and enum fallbacks. Only the objects and arrays that change are copied. */
final class DefaultValueFiller {
    private DefaultValueFiller() {}

    static boolean anyIn(JsonNode schema) {
        return schema.findValue("default") != null || schema.findValue(SchemaKeywords.FALLBACK) != null;
    }

    @SuppressWarnings("ReferenceEquality") // The same node means that nothing was filled in.
    static JsonNode fill(SchemaOutline outline, JsonNode given) {
        if (outline.isEmpty()) {
            return given;
        }
        JsonNode value = replaced(outline, given);
        if (value.isObject()) {
            ObjectNode copy = null;
            for (String name : outline.names()) {
                JsonNode filled = fill(outline.field(name), value.path(name));
                if (filled != value.path(name)) {
                    copy = copy == null ? Json.shallowCopy(value) : copy;
                    copy.set(name, filled);
                }
            }
            return copy == null ? value : copy;
        }
        ArrayNode copy = null;
        for (int i = 0; i < value.size(); i++) {
            JsonNode filled = fill(outline.items(), value.path(i));
            if (filled != value.path(i)) {
                copy = copy == null ? Json.array().addAll((ArrayNode) value) : copy;
                copy.set(i, filled);
            }
        }
        return copy == null ? value : copy;
    }

    private static JsonNode replaced(SchemaOutline outline, JsonNode value) {
        if (Json.absent(value)) {
            JsonNode preset = outline.keyword("default");
            return Json.absent(preset) ? value : preset;
        }
        boolean unknown = hasFallbackFor(outline, value) && !JsonValueChecks.isAmong(value, outline.keyword("enum"));
        return unknown ? outline.keyword(SchemaKeywords.FALLBACK) : value;
    }

    /** A fallback replaces only a value of the enum's own JSON type. Any other is a mistake, not a newer member. */
    static boolean hasFallbackFor(SchemaOutline outline, JsonNode value) {
        JsonNode fallback = outline.keyword(SchemaKeywords.FALLBACK);
        return !fallback.isMissingNode()
                && (fallback.getNodeType() == value.getNodeType()
                        || outline.keyword("enum")
                                .valueStream()
                                .anyMatch(member -> member.getNodeType() == value.getNodeType()));
    }
}
