package io.servicewrapper.internal.invoker.direct;

import static io.servicewrapper.internal.support.SpellingSuggester.letters;

import io.servicewrapper.internal.operation.contract.PayloadSchema;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.SpellingSuggester;
import io.servicewrapper.internal.support.ValuePath;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** Finds where an entry and a handler's types cannot both be right. */
final class ContractConflictCheck {
    private static final Map<String, String> DATE_FORMATS = Map.of("datetime", "date-time", "date", "date");

    /** Shorter names, such as x and y, are one letter apart by design. */
    private static final int SHORTEST_MISSPELLING = 4;

    private final boolean input;
    private final List<DocumentFault> faults = new ArrayList<>();

    private ContractConflictCheck(boolean input) {
        this.input = input;
    }

    /** Compares a declared shape with a field from {@link JavaTypeDescriber}. */
    static List<DocumentFault> between(PayloadSchema declared, JsonNode actual, boolean input) {
        ContractConflictCheck found = new ContractConflictCheck(input);
        found.compare(SchemaOutline.of(declared.schema()), actual, ValuePath.ROOT.field(input ? "input" : "output"));
        return found.faults;
    }

    private void compare(SchemaOutline declared, JsonNode actual, ValuePath place) {
        String type = actual.path("type").stringValue("");
        if (type.isEmpty() || declared.types().isEmpty()) {
            return;
        }
        String format = declared.format();
        if (type.equals("file")) {
            // A descriptor is an object. A content input is text by the time that the handler gets it.
            if (!declared.types().contains("object") || (input && format.equals("content"))) {
                faults.add(place.fault(
                        "is declared as " + (format.equals("content") ? format : String.join(" or ", declared.types()))
                                + ", but is file"));
            }
        } else if (input && format.equals("file")) {
            faults.add(place.fault("is declared as file, but is " + type + " rather than Content or byte[]"));
        } else if (declared.types().stream().noneMatch(each -> kind(each).equals(kind(type)))) {
            faults.add(place.fault("is declared as " + String.join(" or ", declared.types()) + ", but is " + type));
        } else if (DATE_FORMATS.containsValue(format)
                && !DATE_FORMATS.getOrDefault(type, format).equals(format)) {
            faults.add(place.fault("is declared as " + format.replace("-", "") + ", but is " + type));
        } else if (actual.has("items")) {
            compare(declared.items(), actual.path("items"), place.item(0));
        } else if (actual.has("properties")) {
            compareFields(declared, actual, place);
        } else if (actual.has(JavaTypeDescriber.VALUES)) {
            declared.fileNames()
                    .forEach(name ->
                            compare(declared.field(name), actual.path(JavaTypeDescriber.VALUES), place.field(name)));
        } else if (input && actual.has("enum")) {
            declared.keyword("enum")
                    .valueStream()
                    .filter(value ->
                            !value.isNull() && actual.path("enum").valueStream().noneMatch(value::equals))
                    .forEach(
                            value -> faults.add(place.fault("allows " + value + ", which is no constant of the enum")));
        }
    }

    private void compareFields(SchemaOutline declared, JsonNode actual, ValuePath place) {
        JsonNode properties = actual.path("properties");
        List<String> undeclared = properties.propertyNames().stream()
                .filter(name -> !declared.names().contains(name) && name.length() >= SHORTEST_MISSPELLING)
                .toList();
        for (String name : declared.names()) {
            boolean required = declared.keyword("required").valueStream().anyMatch(StringNode.valueOf(name)::equals);
            if (properties.has(name)) {
                compare(declared.field(name), properties.path(name), place.field(name));
            } else if (!input
                    && required
                    && actual.path(JavaTypeDescriber.CLOSED).booleanValue(false)) {
                faults.add(place.field(name).fault("is required, but is missing"));
            } else {
                SpellingSuggester.of(name, undeclared)
                        .or(() -> undeclared.stream()
                                .filter(each -> letters(each).equals(letters(name)))
                                .findFirst())
                        .ifPresent(spelt -> faults.add(place.field(name).fault("is spelt \"" + spelt + "\"")));
            }
        }
    }

    /** Whole and other numbers overlap, so it is left to each value whether it fits. */
    private static String kind(String type) {
        return DATE_FORMATS.containsKey(type) ? "string" : type.equals("integer") ? "number" : type;
    }
}
