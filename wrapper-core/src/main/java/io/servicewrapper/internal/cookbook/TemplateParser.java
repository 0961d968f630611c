package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** Finds the references and calls in a JSON value. Whatever is neither stays text. */
final class TemplateParser {

    private static final String LITERAL = "$literal";

    private TemplateParser() {}

    static JsonTemplate parse(JsonNode source) {
        if (source.isString()) {
            return text(source);
        }
        if (source.isObject()) {
            return source.size() == 1 && source.has(LITERAL)
                    ? new JsonTemplate.Literal(source.path(LITERAL))
                    : fields(source);
        }
        return source.isArray() ? items(source) : new JsonTemplate.Literal(source);
    }

    private static JsonTemplate fields(JsonNode source) {
        Map<String, JsonTemplate> fields = new LinkedHashMap<>();
        boolean plain = true;
        for (Map.Entry<String, JsonNode> field : source.properties()) {
            JsonTemplate template = parse(field.getValue());
            plain &= unchanged(template, field.getValue());
            fields.put(field.getKey(), template);
        }
        return plain ? new JsonTemplate.Literal(source) : new JsonTemplate.Fields(fields);
    }

    private static JsonTemplate items(JsonNode source) {
        List<JsonTemplate> items = new ArrayList<>(source.size());
        boolean plain = true;
        for (JsonNode item : source) {
            JsonTemplate template = parse(item);
            plain &= unchanged(template, item);
            items.add(template);
        }
        return plain ? new JsonTemplate.Literal(source) : new JsonTemplate.Items(items);
    }

    private static boolean unchanged(JsonTemplate template, JsonNode source) {
        return template instanceof JsonTemplate.Literal literal
                && literal.warning() == null
                && Json.same(literal.value(), source);
    }

    private static JsonTemplate text(JsonNode source) {
        String text = source.stringValue();
        Optional<Reference> whole = text.startsWith("$.") ? Reference.parse(text.substring(2)) : Optional.empty();
        if (whole.isPresent()) {
            return new JsonTemplate.Whole(whole.get());
        }
        List<String> texts = new ArrayList<>();
        List<JsonTemplate> placeholders = new ArrayList<>();
        String warning = null;
        int done = 0;
        for (int open = text.indexOf("{{"); open >= 0; open = text.indexOf("{{", Math.max(done, open + 1))) {
            PlaceholderParser parser = new PlaceholderParser(text, open);
            JsonTemplate placeholder = parser.parse();
            if (placeholder != null) {
                texts.add(text.substring(done, open));
                placeholders.add(placeholder);
                done = parser.end();
            } else if (warning == null && parser.calls()) {
                if (text.indexOf("}}", open) < 0) {
                    break;
                }
                warning = parser.whyText();
            }
        }
        if (placeholders.isEmpty()) {
            return new JsonTemplate.Literal(source, warning);
        }
        texts.add(text.substring(done));
        boolean alone = placeholders.size() == 1
                && texts.get(0).isEmpty()
                && texts.get(1).isEmpty();
        return alone ? placeholders.get(0) : new JsonTemplate.Text(texts, placeholders, warning);
    }

    static JsonTemplate pathOrValue(JsonNode source) {
        String text = source.stringValue("");
        return Reference.parse(text)
                .<JsonTemplate>map(JsonTemplate.Whole::new)
                .or(() -> Reference.parseLoose(text)
                        .map(path -> new JsonTemplate.Tentative(new JsonTemplate.Whole(path), path, text)))
                .orElseGet(() -> parse(source));
    }

    /** As {@link #pathOrValue}, and a path into the input or a step's output may have a {@code $} before it. */
    static JsonTemplate switchExpression(JsonNode source) {
        String text = source.stringValue("");
        Optional<Reference> path = text.startsWith("$") ? Reference.parseLoose(text.substring(1)) : Optional.empty();
        return path.filter(
                        each -> each.root().equals("api_input") || each.root().equals("steps"))
                .<JsonTemplate>map(JsonTemplate.Whole::new)
                .orElseGet(() -> pathOrValue(source));
    }
}
