package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import tools.jackson.databind.JsonNode;

/** The help of one operation. */
final class OperationHelp {

    private OperationHelp() {}

    static void print(Contract contract, CommandOutput terminal) {
        SchemaOutline fields = contract.input().outline();
        terminal.result(
                "Usage: java -jar SERVICE.jar call " + contract.name() + " [--FIELD VALUE]... [--input JSON|@FILE]");
        if (!contract.description().isEmpty()) {
            terminal.result(contract.description());
        }
        terminal.result("");
        if (fields.names().isEmpty()) {
            terminal.result("It declares no field. Any flag is passed on as text.");
        }
        List<String> required = fields.parts().stream()
                .flatMap(part -> part.path("required").valueStream())
                .map(Json::text)
                .toList();
        boolean sensitive = !contract.sensitiveInputFields().isEmpty();
        terminal.table(fields.names().stream()
                .map(name -> List.of(
                        "  --" + name + " " + label(OperationFlagParser.item(fields.field(name))),
                        notes(fields.field(name), required.contains(name), sensitive)))
                .toList());
    }

    private static String label(SchemaOutline field) {
        if (field.isContent()) {
            return "TEXT|@FILE";
        }
        String type = field.keyword("format").stringValue(String.join("|", field.types()));
        return switch (type) {
            case "" -> "VALUE";
            case "string" -> "TEXT";
            case "object", "array" -> "JSON";
            case "boolean" -> "[true|false]";
            default -> type.toUpperCase(Locale.ROOT);
        };
    }

    /** As in the registry, an operation with sensitive input shows none of its schema's values. */
    private static String notes(SchemaOutline field, boolean required, boolean sensitive) {
        List<String> notes = new ArrayList<>();
        if (required) {
            notes.add("required");
        }
        if (OperationFlagParser.isArray(field)) {
            notes.add("may be repeated");
        }
        JsonNode allowed = OperationFlagParser.item(field).keyword("enum");
        if (!sensitive && allowed.isArray()) {
            notes.add("one of " + Json.text(allowed));
        }
        if (!Json.absent(field.keyword("default"))) {
            notes.add(sensitive ? "has a default" : "default " + field.keyword("default"));
        }
        String description = field.keyword("description").stringValue("");
        return (description + (notes.isEmpty() ? "" : " (" + String.join("; ", notes) + ")")).strip();
    }
}
