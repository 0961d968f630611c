package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** Finds the references in a JSON value. Whatever is no path stays text. */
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
        return template instanceof JsonTemplate.Literal literal && Json.same(literal.value(), source);
    }

    private static JsonTemplate text(JsonNode source) {
        String text = source.stringValue();
        Optional<Reference> whole = text.startsWith("$.") ? Reference.parse(text.substring(2)) : Optional.empty();
        if (whole.isPresent()) {
            return new JsonTemplate.Whole(whole.get());
        }
        List<String> texts = new ArrayList<>();
        List<Reference> references = new ArrayList<>();
        int done = 0;
        for (int open = text.indexOf("{{"); open >= 0; open = text.indexOf("{{", Math.max(done, open + 1))) {
            ReferenceScanner scanner = new ReferenceScanner(text, open + 2);
            Reference reference = scanner.enclosedPath();
            if (reference != null) {
                texts.add(text.substring(done, open));
                references.add(reference);
                done = scanner.position();
            }
        }
        if (references.isEmpty()) {
            return new JsonTemplate.Literal(source);
        }
        texts.add(text.substring(done));
        boolean alone =
                references.size() == 1 && texts.get(0).isEmpty() && texts.get(1).isEmpty();
        return alone ? new JsonTemplate.Whole(references.get(0)) : new JsonTemplate.Text(texts, references);
    }
}
