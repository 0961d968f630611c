package io.servicewrapper.internal.operation.contract;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SpellingSuggester;
import io.servicewrapper.internal.support.ValuePath;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Compiles a field map, and reports all that is wrong in it. */
final class FieldMapReader {
    private static final Set<String> KEYS = Set.of(
            "type",
            "required",
            "default",
            "description",
            "enum",
            "fallback",
            "min",
            "max",
            "minLength",
            "maxLength",
            "pattern",
            "items",
            "properties");

    /** Spellings from JSON Schema and elsewhere, which are too far from ours to count as near misses. */
    private static final Map<String, String> MISTAKES = Map.ofEntries(
            Map.entry("minimum", "min"),
            Map.entry("maximum", "max"),
            Map.entry("minItems", "minLength"),
            Map.entry("maxItems", "maxLength"),
            Map.entry("min_length", "minLength"),
            Map.entry("max_length", "maxLength"));

    private FieldMapReader() {}

    static Map<String, ContractField> fields(JsonObjectReader map) {
        Map<String, ContractField> fields = new LinkedHashMap<>();
        map.object().propertyNames().forEach(name -> fields.put(name, field(map, name)));
        return fields;
    }

    private static ContractField field(JsonObjectReader owner, String name) {
        JsonNode written = owner.get(name);
        if (!written.isString() && !written.isObject()) {
            owner.fault(name, "must be a type's name, or an object such as {\"type\": \"string\"}");
            return ContractField.of(FieldType.ANY, Map.of());
        }
        JsonNode source = written.isString() ? Json.object().set("type", written) : written;
        JsonObjectReader keys = owner.at(source, owner.place().field(name));
        keys.refuseNearMisses(KEYS, MISTAKES);
        FieldType type = type(keys);
        keys.text("description");
        ContractField field = new ContractField(
                type,
                keys.flag("required"),
                source,
                allowed(keys),
                range(keys, type),
                applies(keys, "pattern", type.isText()) ? pattern(keys) : null,
                applies(keys, "items", type == FieldType.ARRAY) ? field(keys, "items") : null,
                applies(keys, "properties", type == FieldType.OBJECT)
                        ? fields(keys.at(
                                keys.value("properties", JsonNode::isObject, "a map of fields"),
                                keys.place().field("properties")))
                        : Map.of());
        checkOwnValues(field, keys);
        return field;
    }

    /** A fallback outside the enum is one more value that the field can hold. */
    private static JsonNode allowed(JsonObjectReader keys) {
        JsonNode listed =
                keys.value("enum", each -> each.isArray() && !each.isEmpty(), "an array of at least one value");
        return listed.isArray() && keys.has("fallback") && !JsonValueChecks.isAmong(keys.get("fallback"), listed)
                ? Json.array().addAll(listed.values()).add(keys.get("fallback"))
                : listed;
    }

    private static FieldType type(JsonObjectReader keys) {
        String name = keys.text("type");
        if (name != null) {
            Optional<FieldType> type = FieldType.named(name);
            if (type.isEmpty()) {
                keys.fault("unknown type \"" + name + "\"."
                        + SpellingSuggester.hint(name, FieldType.labels()) + " The types are "
                        + FieldType.labels());
            }
            return type.orElse(FieldType.ANY);
        }
        if (!keys.has("type") && !KEYS.containsAll(keys.object().propertyNames())) {
            keys.fault("has no \"type\". Name one; the fields of an object go under \"properties\".");
        }
        return keys.has("properties") ? FieldType.OBJECT : keys.has("items") ? FieldType.ARRAY : FieldType.ANY;
    }

    private static boolean applies(JsonObjectReader keys, String key, boolean suitsType) {
        if (keys.has(key) && !suitsType) {
            keys.fault(key, "does not apply to this field's type. Remove it, or set a \"type\" that it suits.");
        }
        return keys.has(key) && suitsType;
    }

    private static NumberRange range(JsonObjectReader keys, FieldType type) {
        String minKey = boundKey(keys, type, "min");
        String maxKey = boundKey(keys, type, "max");
        BigDecimal min = bound(keys, type, minKey);
        BigDecimal max = bound(keys, type, maxKey);
        if (min != null && max != null && min.compareTo(max) > 0) {
            keys.fault(minKey, "is greater than \"" + maxKey + "\", so no value can pass. Change one of them.");
            return NumberRange.OPEN;
        }
        return new NumberRange(min, max);
    }

    private static String boundKey(JsonObjectReader keys, FieldType type, String key) {
        String lengthKey = key + "Length";
        if (!applies(keys, lengthKey, type.isText() || type == FieldType.ARRAY)) {
            return key;
        }
        if (keys.has(key)) {
            keys.fault(key, "bounds the length, as \"" + lengthKey + "\" does. Keep one of them.");
        }
        return lengthKey;
    }

    private static @Nullable BigDecimal bound(JsonObjectReader keys, FieldType type, String key) {
        boolean counted = type == FieldType.STRING || type == FieldType.ARRAY || key.endsWith("Length");
        if (!applies(keys, key, counted || type.isNumeric())) {
            return null;
        }
        String hint = Json.quotesHint(keys.get(key));
        JsonNode bound = counted
                ? keys.value(
                        key,
                        each -> JsonValueChecks.isWhole(each)
                                && each.decimalValue().signum() >= 0,
                        "a whole number of at least 0" + hint)
                : keys.value(key, JsonValueChecks::isNumber, "a number" + hint);
        return bound.isNumber() ? bound.decimalValue() : null;
    }

    private static @Nullable Pattern pattern(JsonObjectReader keys) {
        String text = keys.text("pattern");
        try {
            return text == null ? null : Pattern.compile(text);
        } catch (PatternSyntaxException e) {
            keys.fault("pattern", describe(e));
            return null;
        }
    }

    static String describe(PatternSyntaxException e) {
        return e.getMessage() + ". Write the pattern in RE2 syntax, which has no look-around and no back-references.";
    }

    private static void checkOwnValues(ContractField field, JsonObjectReader keys) {
        SchemaOutline outline = SchemaOutline.of(FieldSchemaWriter.of(field, false));
        for (int i = 0; i < Math.min(field.allowed().size(), keys.get("enum").size()); i++) {
            checkOwn(field, field.allowed().path(i), keys.place().field("enum").item(i), keys);
        }
        if (keys.has("fallback") && !keys.has("enum")) {
            keys.fault("fallback", "needs an \"enum\", whose unknown values it replaces");
        } else if (keys.has("fallback")) {
            checkOwn(field, field.source().path("fallback"), keys.place().field("fallback"), keys);
        }
        if (keys.has("default")) {
            JsonNode value = field.source().path("default");
            JsonNode complete = value.isContainer() ? DefaultValueFiller.fill(outline, value) : value;
            checkOwn(field, complete, keys.place().field("default"), keys);
        }
    }

    private static void checkOwn(ContractField field, JsonNode value, ValuePath place, JsonObjectReader keys) {
        List<DocumentFault> broken = new ArrayList<>();
        field.check(value, place, broken);
        broken.forEach(each ->
                keys.faults().add(new DocumentFault(each.path(), "breaks its own field: it " + each.message())));
    }
}
