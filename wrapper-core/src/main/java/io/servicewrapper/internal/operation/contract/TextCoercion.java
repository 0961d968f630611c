package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/** Reads the texts of a query string, a form or command-line flags as the types of their fields. */
public final class TextCoercion {
    private static final Pattern LEADING_ZEROS = Pattern.compile("^(-?)0+(?=\\d)");

    private TextCoercion() {}

    static ObjectNode object(SchemaOutline outline, Map<String, List<String>> texts) {
        ObjectNode object = Json.object();
        texts.forEach((name, values) -> {
            if (!values.isEmpty()) {
                object.set(name, field(outline.field(name), values));
            }
        });
        return object;
    }

    /** One field's value. A text that does not fit stays text. */
    public static JsonNode field(SchemaOutline declared, List<String> texts) {
        SchemaOutline field = narrowed(declared);
        boolean isArray = field.types().contains("array");
        if (!isArray && texts.size() == 1) {
            return value(field, texts.get(0));
        }
        List<String> items = texts;
        if (texts.size() == 1) {
            String text = texts.get(0);
            JsonNode json = parse(text);
            if (json.isArray()) {
                return json;
            }
            items = text.isEmpty() ? List.of() : json.isObject() ? texts : List.of(text.split(",", -1));
        }
        ArrayNode array = Json.array();
        items.forEach(text -> array.add(value(narrowed(field.items()), text)));
        return array;
    }

    private static JsonNode value(SchemaOutline field, String text) {
        List<String> types = types(field);
        if (types.isEmpty() || types.contains("string")) {
            return new LooseText(text);
        }
        if (text.isEmpty()) {
            // A form sends the fields that were left blank.
            return NullNode.getInstance();
        }
        if (types.contains("boolean")) {
            String word = text.toLowerCase(Locale.ROOT);
            if (List.of("true", "yes", "on", "1").contains(word)) {
                return BooleanNode.TRUE;
            }
            if (List.of("false", "no", "off", "0").contains(word)) {
                return BooleanNode.FALSE;
            }
        }
        JsonNode json = parse(LEADING_ZEROS.matcher(text).replaceFirst("$1"));
        boolean fits = json.isNumber()
                ? types.contains("number") || types.contains("integer")
                : json.isContainer() && types.contains(json.isObject() ? "object" : "array");
        return fits ? json : StringNode.valueOf(text);
    }

    /** Schema generators write an optional field as a choice between its type and null. */
    private static SchemaOutline narrowed(SchemaOutline field) {
        List<SchemaOutline> alternatives = field.types().isEmpty() ? field.alternatives() : List.of();
        return alternatives.size() == 1 ? alternatives.get(0) : field;
    }

    /** The types that are named, else those of the alternatives and of the listed values. */
    private static List<String> types(SchemaOutline field) {
        List<String> named = field.types();
        if (!named.isEmpty()) {
            return named;
        }
        Stream<String> listed = Stream.concat(field.keyword("enum").valueStream(), Stream.of(field.keyword("const")))
                .filter(value -> !Json.absent(value))
                .map(value -> value.getNodeType().name().toLowerCase(Locale.ROOT));
        Stream<String> chosen = field.alternatives().stream()
                .flatMap(each -> each.types().isEmpty() ? Stream.of("string") : each.types().stream());
        return Stream.concat(listed, chosen).toList();
    }

    private static JsonNode parse(String text) {
        try {
            return Json.read(text);
        } catch (JacksonException e) {
            return MissingNode.getInstance();
        }
    }
}
