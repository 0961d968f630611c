package io.servicewrapper.internal.operation.contract;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Tests one text, number or truth value against what a schema says about its place, whoever published the schema. */
public final class ScalarConstraints {

    private static final List<String> KEYWORDS = List.of(
            "minimum",
            "maximum",
            "exclusiveMinimum",
            "exclusiveMaximum",
            "multipleOf",
            "minLength",
            "maxLength",
            "pattern");

    /** A field map and a JSON Schema read these a little differently, and a text is refused only if both refuse it. */
    private static final Map<String, FieldType> FORMATS = Map.of(
            "date-time", FieldType.DATETIME,
            "date", FieldType.DATE,
            "email", FieldType.EMAIL,
            "uri", FieldType.URL,
            "uuid", FieldType.UUID_V4);

    private final Cache<JsonNode, Optional<SchemaValidator>> validators =
            Caffeine.newBuilder().maximumSize(1000).executor(Runnable::run).build();

    /** The JSON Schema type of a text, a number or a truth value. */
    public static String typeOf(JsonNode value) {
        if (value.isNumber()) {
            return JsonValueChecks.isWhole(value) ? "integer" : "number";
        }
        return value.isString() ? "string" : "boolean";
    }

    /** What is wrong with a value of the right type. The message does not show the value. */
    public Optional<String> fault(SchemaOutline outline, JsonNode value) {
        if (DefaultValueFiller.hasFallbackFor(outline, value)) {
            return Optional.empty();
        }
        JsonNode only = outline.keyword("const");
        JsonNode allowed =
                only.isMissingNode() ? outline.keyword("enum") : Json.array().add(only);
        if (allowed.isArray() && !JsonValueChecks.isAmong(value, allowed)) {
            List<String> words = allowed.valueStream().map(Json::text).toList();
            return Optional.of("must be one of " + Json.text(allowed) + "."
                    + (value.isString() ? SpellingSuggester.hint(value.stringValue(), words) : ""));
        }
        ObjectNode schema = Json.object();
        KEYWORDS.stream()
                .filter(keyword -> !outline.keyword(keyword).isMissingNode())
                .forEach(keyword -> schema.set(keyword, outline.keyword(keyword)));
        String format = outline.format();
        FieldType formatted = FORMATS.get(format);
        if (formatted != null && !formatted.accepts(value)) {
            schema.put("format", format);
        }
        return schema.isEmpty()
                ? Optional.empty()
                : validators
                        .get(schema, ScalarConstraints::compile)
                        .flatMap(validator -> validator.validate(value).stream().findFirst())
                        .map(DocumentFault::message);
    }

    private static Optional<SchemaValidator> compile(JsonNode schema) {
        try {
            return Optional.of(new SchemaValidator(schema));
        } catch (SetupException e) {
            // Skip a schema that cannot be compiled here. The service that published it still validates the value.
            return Optional.empty();
        }
    }
}
