package io.servicewrapper.internal.invoker.direct;

import io.servicewrapper.internal.operation.contract.LooseText;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.ValuePath;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;

/**
 * Keeps Jackson from converting between text, numbers and booleans where the contract does not reach: in a map's values,
 * in a recursive type, and in fields that the entry leaves out. A field whose JSON is customised is left to Jackson.
 */
final class StrictScalarModifier {
    private final JsonNode root;
    private final Map<String, JsonNode> fieldsByType = new HashMap<>();

    /** @param root what {@link JavaTypeDescriber} says of the handler's input */
    StrictScalarModifier(JsonNode root) {
        this.root = root;
        collect(root);
    }

    private void collect(JsonNode field) {
        if (field.path(JavaTypeDescriber.JAVA_TYPE).isString() && field.has("properties")) {
            fieldsByType.put(field.path(JavaTypeDescriber.JAVA_TYPE).stringValue(), field.path("properties"));
        }
        field.forEach(this::collect);
    }

    List<DocumentFault> faults(JsonNode input) {
        List<DocumentFault> faults = new ArrayList<>();
        check(root, input, ValuePath.ROOT, faults);
        return faults;
    }

    private void check(JsonNode field, JsonNode value, ValuePath place, List<DocumentFault> faults) {
        String type = field.path("type").stringValue("");
        if (type.equals("object") && value.isObject()) {
            JsonNode fields =
                    fieldsByType.get(field.path(JavaTypeDescriber.JAVA_TYPE).stringValue(""));
            value.forEachEntry((name, child) -> check(
                    fields == null ? field.path(JavaTypeDescriber.VALUES) : fields.path(name),
                    child,
                    place.field(name),
                    faults));
        } else if (type.equals("array") && value.isArray()) {
            for (int i = 0; i < value.size(); i++) {
                check(field.path("items"), value.path(i), place.item(i), faults);
            }
        } else if ((value.isString() && !(value instanceof LooseText)) || value.isNumber() || value.isBoolean()) {
            String given = Json.kind(value);
            String expected = switch (type) {
                case "integer", "number" -> value.isNumber() ? null : "a number";
                case "boolean" -> value.isBoolean() ? null : "a boolean";
                case "string", "date", "datetime" -> value.isString() ? null : "text";
                default -> null;
            };
            if (expected != null) {
                faults.add(place.fault("must be " + expected + ", but is " + given));
            }
        }
    }
}
