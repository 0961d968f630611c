package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.operation.contract.SchemaKeywords;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** Reads what a schema says for certain. Whatever it cannot follow counts as open. */
final class SchemaInspector {

    private static final int MAX_UNION_DEPTH = 3;
    private static final SchemaOutline OPEN = SchemaOutline.of(MissingNode.getInstance());
    private static final List<String> UNIONS = List.of("anyOf", "oneOf");
    private static final List<String> MORE_FIELDS =
            List.of("additionalProperties", "unevaluatedProperties", "patternProperties", "propertyNames");
    private static final List<String> CONDITIONAL = List.of("anyOf", "oneOf", "if", "dependentSchemas", "$dynamicRef");

    private SchemaInspector() {}

    /** The branches of a schema that is only a choice between others, or else the schema itself. */
    static List<SchemaOutline> options(SchemaOutline outline) {
        return options(outline, 0);
    }

    private static List<SchemaOutline> options(SchemaOutline outline, int depth) {
        long unions = outline.parts().stream()
                .flatMap(part -> UNIONS.stream().filter(part::has))
                .count();
        boolean saysMore = !outline.names().isEmpty()
                || !outline.items().isEmpty()
                || isContent(outline)
                || has(outline, SchemaKeywords.FALLBACK)
                || takesMoreFields(outline);
        if (unions != 1 || (saysMore && !outline.isMoney())) {
            return List.of(outline);
        }
        List<SchemaOutline> branches = outline.alternatives();
        return depth == MAX_UNION_DEPTH || branches.isEmpty() || branches.size() > StaticValue.MAX_OPTIONS
                ? List.of(OPEN)
                : branches.stream()
                        .flatMap(branch -> options(branch, depth + 1).stream())
                        .limit(StaticValue.MAX_OPTIONS + 1)
                        .toList();
    }

    /** The types that an input takes. None means any. */
    static Set<String> typesTaken(SchemaOutline outline) {
        if (isContent(outline)) {
            return Set.of("string", "object");
        }
        Set<String> types = new HashSet<>(outline.types());
        if (types.contains("number")) {
            types.add("integer");
        }
        return types;
    }

    /** The types that an output may arrive as. An object that may be a descriptor can arrive as its text. */
    static Set<String> typesGiven(SchemaOutline outline) {
        Set<String> types = new HashSet<>(typesTaken(outline));
        if (types.contains("object") && (!isClosed(outline) || outline.names().contains("_descriptor"))) {
            types.add("string");
        }
        return types;
    }

    static boolean isContent(SchemaOutline outline) {
        return outline.isContent() || outline.isFile();
    }

    /** Whether an output lists its fields, and promises no others. */
    static boolean isClosed(SchemaOutline outline) {
        return !outline.names().isEmpty()
                && !isContent(outline)
                && !takesMoreFields(outline)
                && CONDITIONAL.stream().noneMatch(keyword -> has(outline, keyword));
    }

    private static boolean takesMoreFields(SchemaOutline outline) {
        return outline.parts().stream()
                .anyMatch(part -> !part.path("$ref").stringValue("#").matches("#|#/[^%]*")
                        || MORE_FIELDS.stream()
                                .anyMatch(key -> part.has(key) && part.path(key).booleanValue(true)));
    }

    /** Whether an input refuses a field of this name. */
    static boolean forbids(SchemaOutline outline, String name) {
        return outline.parts().stream()
                .anyMatch(part -> !part.path("additionalProperties").booleanValue(true)
                        && !part.has("patternProperties")
                        && !part.path("properties").has(name));
    }

    static List<String> required(SchemaOutline outline) {
        return outline.parts().stream()
                .flatMap(part -> part.path("required").valueStream())
                .filter(JsonNode::isString)
                .map(JsonNode::stringValue)
                .distinct()
                .toList();
    }

    static boolean mayTakeNull(SchemaOutline outline) {
        JsonNode type = outline.keyword("type");
        return outline.types().isEmpty()
                || type.valueStream().anyMatch(each -> each.stringValue("").equals("null"));
    }

    /** The types as a message names them. */
    static String inWords(Collection<String> types) {
        return types.stream()
                .filter(type -> !(type.equals("integer") && types.contains("number")))
                .sorted()
                .map(type -> switch (type) {
                    case "string" -> "text";
                    case "integer" -> "a whole number";
                    case "boolean" -> "true or false";
                    case "number" -> "a number";
                    default -> "an " + type;
                })
                .collect(Collectors.joining(" or "));
    }

    private static boolean has(SchemaOutline outline, String keyword) {
        return !outline.keyword(keyword).isMissingNode();
    }
}
