package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.DocumentFault;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** An input or output whose defaults and coercions come from its JSON Schema, even if it was written as a field map. */
final class CompiledPayloadSchema implements PayloadSchema {
    private final JsonNode schema;
    private final JsonNode schemaWithNulls;
    private final SchemaOutline outline;
    private final boolean hasDefaults;
    private final boolean hasMoney;
    private final Function<JsonNode, List<DocumentFault>> validator;

    CompiledPayloadSchema(JsonNode schema, Function<JsonNode, List<DocumentFault>> validator) {
        this(schema, schema, validator);
    }

    CompiledPayloadSchema(
            JsonNode schema, JsonNode schemaWithNulls, Function<JsonNode, List<DocumentFault>> validator) {
        this.schema = schema;
        this.schemaWithNulls = schemaWithNulls;
        this.outline = SchemaOutline.of(schema);
        this.hasDefaults = DefaultValueFiller.anyIn(schema);
        this.hasMoney = schema.findValue(SchemaKeywords.MONEY) != null;
        this.validator = validator;
    }

    @Override
    public JsonNode schema() {
        return schema;
    }

    @Override
    public JsonNode schemaWithNulls() {
        return schemaWithNulls;
    }

    @Override
    public SchemaOutline outline() {
        return outline;
    }

    @Override
    public JsonNode complete(JsonNode value) {
        return hasDefaults ? DefaultValueFiller.fill(outline, value) : value;
    }

    @Override
    public JsonNode completeInput(JsonNode value) {
        return hasMoney ? MinorUnits.convert(outline, complete(value)) : complete(value);
    }

    @Override
    public List<DocumentFault> validate(JsonNode value) {
        return validator.apply(value);
    }

    @Override
    public ObjectNode coerce(Map<String, List<String>> texts) {
        return TextCoercion.object(outline, texts);
    }
}
