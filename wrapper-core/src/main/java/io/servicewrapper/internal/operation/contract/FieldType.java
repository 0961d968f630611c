package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.content.DescriptorFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The types that a field map can name. */
enum FieldType {
    STRING("string", "string", "text"),
    NUMBER("number", "number", "a number"),
    INTEGER("integer", "integer", "a whole number"),
    BOOLEAN("boolean", "boolean", "true or false"),
    OBJECT("object", "object", "an object"),
    ARRAY("array", "array", "an array"),
    DATETIME("datetime", "string", "a real date and time with an offset, such as 2030-01-31T09:00:00Z"),
    DATE("date", "string", "a real date, such as 2030-01-31"),
    EMAIL("email", "string", "an email address"),
    URL("url", "string", "a URL with a scheme and a host"),
    UUID_V4("uuid", "string", "a version 4 UUID"),
    OBJECT_ID("objectId", "string", "24 hexadecimal digits"),
    MONEY("money", "object", "an object with an amount and a currency"),
    CONTENT("content", "", "text or a descriptor"),
    FILE("file", "", "text or a descriptor"),
    /** The type of a field that names none. */
    ANY("", "", "any value");

    private final String label;
    private final String jsonType;
    private final String expectation;

    FieldType(String label, String jsonType, String expectation) {
        this.label = label;
        this.jsonType = jsonType;
        this.expectation = expectation;
    }

    static Optional<FieldType> named(String label) {
        return Stream.of(values())
                .filter(each -> each != ANY && each.label.equals(label))
                .findFirst();
    }

    static List<String> labels() {
        return Stream.of(values())
                .filter(each -> each != ANY)
                .map(FieldType::label)
                .toList();
    }

    String label() {
        return label;
    }

    /** The JSON Schema type, or nothing if there are several. */
    String jsonType() {
        return jsonType;
    }

    String expectation() {
        return expectation;
    }

    boolean isText() {
        return jsonType.equals("string") || this == CONTENT;
    }

    boolean isNumeric() {
        return this == NUMBER || this == INTEGER || this == MONEY;
    }

    boolean accepts(JsonNode value) {
        return switch (this) {
            case STRING -> value.isString();
            case NUMBER -> JsonValueChecks.isNumber(value);
            case INTEGER -> JsonValueChecks.isWhole(value);
            case BOOLEAN -> value.isBoolean();
            case OBJECT, MONEY -> value.isObject();
            case ARRAY -> value.isArray();
            case DATETIME -> value.isString() && TextFormats.isDatetime(value.stringValue());
            case DATE -> value.isString() && TextFormats.isDate(value.stringValue());
            case EMAIL -> value.isString() && TextFormats.isEmail(value.stringValue());
            case URL -> value.isString() && TextFormats.isUrl(value.stringValue());
            case UUID_V4 ->
                value.isString()
                        && TextFormats.UUID_V4.matcher(value.stringValue()).matches();
            case OBJECT_ID ->
                value.isString()
                        && TextFormats.OBJECT_ID.matcher(value.stringValue()).matches();
            case CONTENT, FILE -> value.isString() || value.isPojo() || DescriptorFormat.isDescriptor(value);
            case ANY -> true;
        };
    }
}
