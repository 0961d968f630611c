package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.DocumentFault;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The input or the output of a contract. */
public interface PayloadSchema {

    /** The contract whose {@link #schemaWithNulls} this is. */
    static PayloadSchema of(JsonNode schema) {
        return new CompiledPayloadSchema(schema, new SchemaValidator(schema)::validate);
    }

    /** The JSON Schema 2020-12 that values are checked against. */
    JsonNode schema();

    /** The schema with every {@code null} spelled out: a field map takes one for each field that is not required. */
    JsonNode schemaWithNulls();

    /** What the schema says about each place. */
    SchemaOutline outline();

    /** The value with defaults and enum fallbacks filled in. The argument is not changed. */
    JsonNode complete(JsonNode value);

    /** As {@link #complete}, and money in minor units becomes {@code {amount, currency}}. */
    JsonNode completeInput(JsonNode value);

    /** Every fault of a completed value. No message shows the value. */
    List<DocumentFault> validate(JsonNode value);

    /**
     * Builds a value from the texts of a query string, a form or command-line flags, each read as its field's type. A
     * text that does not fit stays text, for validation to report.
     */
    ObjectNode coerce(Map<String, List<String>> texts);
}
