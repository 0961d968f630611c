package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * Tells a JSON Schema that stands directly under {@code input} or {@code output} from a field map with a mistake. Almost
 * any object is a valid schema that allows everything, so being one is not enough.
 */
final class BareSchemaDetector {
    static final Set<String> KEYWORDS = Set.of("""
            type properties required additionalProperties patternProperties unevaluatedProperties propertyNames
            minProperties maxProperties dependentRequired dependentSchemas dependencies definitions items prefixItems
            additionalItems unevaluatedItems contains minContains maxContains minItems maxItems uniqueItems allOf anyOf
            oneOf not if then else enum const format pattern minLength maxLength minimum maximum exclusiveMinimum
            exclusiveMaximum multipleOf contentEncoding contentMediaType contentSchema title description default
            examples deprecated readOnly writeOnly""".split("\\s+", -1));

    private BareSchemaDetector() {}

    /** For an object that cannot be read as a field map. */
    static boolean isSchema(JsonNode written) {
        JsonNode type = written.path("type");
        if (written.has("$schema")
                || written.has("$ref")
                || (type.stringValue("").equals("object")
                        && (written.path("properties").isObject()
                                || written.path("required").isArray()))) {
            return true;
        }
        if (!hasOnlyKeywords(written) || written.valueStream().anyMatch(BareSchemaDetector::isMisspeltType)) {
            return false;
        }
        if (type.isString() && !isContainerType(type)) {
            return written.valueStream().noneMatch(JsonNode::isObject);
        }
        return type.isString()
                || written.path("properties").isObject()
                || written.path("additionalProperties").isBoolean()
                || Stream.of("type", "required", "allOf", "anyOf", "oneOf", "enum")
                        .anyMatch(key -> written.path(key).isArray());
    }

    /** For an object that can be read as a field map, and so is one, as {@code {"type": "object"}} is. */
    static boolean resemblesSchema(JsonNode written) {
        JsonNode type = written.path("type");
        String inside = type.stringValue("").equals("array") ? "items" : "properties";
        return isContainerType(type)
                && hasOnlyKeywords(written)
                && (written.size() == 1 || written.path(inside).isObject());
    }

    private static boolean isContainerType(JsonNode type) {
        return List.of("object", "array").contains(type.stringValue(""));
    }

    private static boolean hasOnlyKeywords(JsonNode written) {
        return written.propertyNames().stream()
                .allMatch(key -> KEYWORDS.contains(key) || key.startsWith("$") || key.startsWith("x-"));
    }

    private static boolean isMisspeltType(JsonNode value) {
        return value.isString()
                && !Character.isUpperCase((value.stringValue() + " ").charAt(0))
                && SpellingSuggester.of(value.stringValue(), FieldType.labels()).isPresent();
    }
}
