package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.Json;
import java.net.URL;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/** Writes a field as JSON Schema. */
final class FieldSchemaWriter {
    private FieldSchemaWriter() {}

    static ObjectNode of(ContractField field, boolean nulls) {
        ObjectNode schema = Json.object();

        describeType(field, schema);
        for (String key : List.of("description", "default", "fallback", "pattern")) {
            if (field.source().hasNonNull(key)) {
                schema.set(
                        key.equals("fallback") ? SchemaKeywords.FALLBACK : key,
                        field.source().path(key));
            }
        }
        if (field.allowed().isArray()) {
            schema.set("enum", field.allowed());
        }
        if (field.source().path(FieldMapSchemas.OPEN).booleanValue(false)) {
            schema.put("additionalProperties", true);
        }
        if (field.items() != null) {
            schema.set("items", of(field.items(), nulls));
        }
        field.properties().forEach((name, property) -> {
            schema.withObjectProperty("properties").set(name, of(property, nulls));
            if (property.required() && !property.source().hasNonNull("default")) {
                schema.withArrayProperty("required").add(name);
            }
        });
        if (nulls && (!field.required() || field.source().hasNonNull("default"))) {
            allowNull(schema);
        }
        return schema;
    }

    private static void describeType(ContractField field, ObjectNode schema) {
        FieldType type = field.type();
        if (!type.jsonType().isEmpty()) {
            schema.put("type", type.jsonType());
        }
        switch (type) {
            case DATETIME -> schema.put("format", "date-time");
            case DATE, EMAIL -> schema.put("format", type.label());
            case URL -> schema.put("format", "uri");
            case UUID_V4 -> schema.put("format", "uuid").put("pattern", TextFormats.UUID_V4.pattern());
            case OBJECT_ID -> schema.put("pattern", TextFormats.OBJECT_ID.pattern());
            case CONTENT, FILE ->
                schema.put("format", type.label())
                        .putArray("type")
                        .add("string")
                        .add("object");
            case NUMBER, INTEGER -> field.range().describe(schema, "minimum", "maximum");
            case ARRAY -> field.range().describe(schema, "minItems", "maxItems");
            case MONEY -> money(field, schema);
            default -> {}
        }
        if (type.isText()) {
            field.range().describe(schema, "minLength", "maxLength");
        }
    }

    private static void allowNull(ObjectNode schema) {
        schema.path("anyOf").forEach(form -> allowNull((ObjectNode) form));
        for (String keyword : List.of("type", "enum")) {
            JsonNode written = schema.path(keyword);
            if (!written.isMissingNode()) {
                JsonNode none = keyword.equals("type") ? StringNode.valueOf("null") : NullNode.getInstance();
                Stream<JsonNode> values = written.isArray() ? written.valueStream() : Stream.of(written);
                schema.putArray(keyword)
                        .addAll(Stream.concat(values, Stream.of(none))
                                .distinct()
                                .toList());
            }
        }
    }

    private static void money(ContractField field, ObjectNode schema) {
        ObjectNode properties = schema.putObject("properties");
        field.range().describe(properties.putObject("amount").put("type", "number"), "minimum", "maximum");
        properties.putObject("currency").put("type", "string").put("pattern", "^[A-Z]{3}$");
        ObjectNode major = Json.object().put("type", "object").set("properties", properties.deepCopy());
        major.putArray("required").add("amount").add("currency");
        ObjectNode minor = Json.object().put("type", "object");
        minor.putObject("properties")
                .set(MinorUnits.AMOUNT, Json.object().put("type", "integer"))
                .set(MinorUnits.CURRENCY, properties.path("currency").deepCopy());
        minor.putArray("required").add(MinorUnits.AMOUNT).add(MinorUnits.CURRENCY);
        schema.put(SchemaKeywords.MONEY, true).putArray("anyOf").add(major).add(minor);
    }
}
