package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/** A JSON value with references in it. What a reference gives is never read as a template again. */
public sealed interface JsonTemplate {

    /** The value, which is a missing node if the template is one reference that leads nowhere. */
    JsonNode fill(ReferenceLookup lookup);

    /** Visits each reference with its place, which is built on {@code path}. */
    void visit(String path, BiConsumer<String, Reference> visitor);

    static JsonTemplate of(JsonNode source) {
        return TemplateParser.parse(source);
    }

    /** As {@link #of}, and text that is a bare path is a reference too. */
    static JsonTemplate ofPathOrValue(JsonNode source) {
        return Reference.parse(source.stringValue(""))
                .<JsonTemplate>map(Whole::new)
                .orElseGet(() -> of(source));
    }

    record Literal(JsonNode value) implements JsonTemplate {
        @Override
        public JsonNode fill(ReferenceLookup lookup) {
            return value;
        }

        @Override
        public void visit(String path, BiConsumer<String, Reference> visitor) {}
    }

    record Whole(Reference reference) implements JsonTemplate {
        @Override
        public JsonNode fill(ReferenceLookup lookup) {
            return lookup.find(reference);
        }

        @Override
        public void visit(String path, BiConsumer<String, Reference> visitor) {
            visitor.accept(path, reference);
        }
    }

    /** Text with references in it. There is one more of the texts, which stand around the references. */
    record Text(List<String> texts, List<Reference> references) implements JsonTemplate {
        @Override
        public JsonNode fill(ReferenceLookup lookup) {
            StringBuilder result = new StringBuilder(texts.get(0));
            for (int i = 0; i < references.size(); i++) {
                Reference reference = references.get(i);
                JsonNode value = lookup.expand(lookup.find(reference));
                if (value.isMissingNode()) {
                    throw ErrorCode.UNRESOLVED_REFERENCE.exception(
                            "{{" + reference.text() + "}} has no value, so the text around it cannot be written");
                }
                if (JsonSizeEstimator.exceeds(value, (long) lookup.limits().inputBytes() - result.length())) {
                    throw lookup.limits().inputTooLarge("The text around {{" + reference.text() + "}}");
                }
                result.append(Json.text(value)).append(texts.get(i + 1));
            }
            return StringNode.valueOf(result.toString());
        }

        @Override
        public void visit(String path, BiConsumer<String, Reference> visitor) {
            references.forEach(reference -> visitor.accept(path, reference));
        }
    }

    record Fields(Map<String, JsonTemplate> fields) implements JsonTemplate {
        @Override
        public JsonNode fill(ReferenceLookup lookup) {
            ObjectNode object = Json.object();
            fields.forEach((name, template) -> {
                JsonNode value = template.fill(lookup);
                if (!value.isMissingNode()) {
                    object.set(name, value);
                }
            });
            return object;
        }

        @Override
        public void visit(String path, BiConsumer<String, Reference> visitor) {
            fields.forEach((name, template) -> template.visit(path + "." + name, visitor));
        }
    }

    record Items(List<JsonTemplate> items) implements JsonTemplate {
        @Override
        public JsonNode fill(ReferenceLookup lookup) {
            ArrayNode array = Json.array();
            items.forEach(item -> array.add(Json.orNull(item.fill(lookup))));
            return array;
        }

        @Override
        public void visit(String path, BiConsumer<String, Reference> visitor) {
            for (int i = 0; i < items.size(); i++) {
                items.get(i).visit(path + "[" + i + "]", visitor);
            }
        }
    }
}
