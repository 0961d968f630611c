package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/** A JSON value with references in it. What a reference gives is never read as a template again. */
public sealed interface JsonTemplate {

    /** The value, which is a missing node if the template is one reference that leads nowhere. */
    JsonNode fill(ReferenceLookup lookup);

    /** The templates directly inside this one. */
    default Collection<JsonTemplate> parts() {
        return List.of();
    }

    /** Why something in this text that looks like a call stays text, if anything does. */
    default @Nullable String warning() {
        return null;
    }

    /** Visits this template and all inside it, each with its place, which is built on {@code path}. */
    default void walk(String path, BiConsumer<String, JsonTemplate> visitor) {
        visitor.accept(path, this);
        parts().forEach(part -> part.walk(path, visitor));
    }

    /** Visits each reference with its place. */
    default void visit(String path, BiConsumer<String, Reference> visitor) {
        walk(path, (place, part) -> {
            if (part instanceof Whole whole) {
                visitor.accept(place, whole.reference());
            }
        });
    }

    static JsonTemplate of(JsonNode source) {
        return TemplateParser.parse(source);
    }

    /** As {@link #of}, and text that is a bare path is a reference too. */
    static JsonTemplate ofPathOrValue(JsonNode source) {
        return TemplateParser.pathOrValue(source);
    }

    record Literal(JsonNode value, @Nullable String warning) implements JsonTemplate {
        public Literal(JsonNode value) {
            this(value, null);
        }

        @Override
        public JsonNode fill(ReferenceLookup lookup) {
            return value;
        }
    }

    record Whole(Reference reference) implements JsonTemplate {
        @Override
        public JsonNode fill(ReferenceLookup lookup) {
            return lookup.find(reference);
        }
    }

    /** A call of a helper. Its {@code text} is as it was written, without the braces. */
    record Call(TemplateHelper helper, JsonTemplate argument, String text) implements JsonTemplate {
        @Override
        public JsonNode fill(ReferenceLookup lookup) {
            return lookup.call(this);
        }

        @Override
        public Collection<JsonTemplate> parts() {
            return List.of(argument);
        }
    }

    /**
     * A placeholder whose path has {@code @}, {@code :} or a space in a key. It may be plain prose, so it stays as it was
     * written unless the path starts at a known root and finds a value.
     */
    record Tentative(JsonTemplate inner, Reference reference, String written) implements JsonTemplate {
        @Override
        public JsonNode fill(ReferenceLookup lookup) {
            return lookup.isRoot(reference.root()) && !lookup.find(reference).isMissingNode()
                    ? inner.fill(lookup)
                    : StringNode.valueOf(written);
        }

        @Override
        public Collection<JsonTemplate> parts() {
            return List.of(inner);
        }
    }

    /** Text with placeholders in it. There is one more of the texts, which stand around the placeholders. */
    record Text(
            List<String> texts,
            List<JsonTemplate> placeholders,
            @Nullable String warning) implements JsonTemplate {
        @Override
        public JsonNode fill(ReferenceLookup lookup) {
            StringBuilder result = new StringBuilder(texts.get(0));
            for (int i = 0; i < placeholders.size(); i++) {
                JsonTemplate placeholder = placeholders.get(i);
                JsonNode value = lookup.expand(placeholder.fill(lookup));
                if (value.isMissingNode()) {
                    throw ErrorCode.UNRESOLVED_REFERENCE.exception(
                            name(placeholder) + " has no value, so the text around it cannot be written");
                }
                if (JsonSizeEstimator.exceeds(value, (long) lookup.limits().inputBytes() - result.length())) {
                    throw lookup.limits().inputTooLarge("The text around " + name(placeholder));
                }
                result.append(Json.text(value)).append(texts.get(i + 1));
            }
            return StringNode.valueOf(result.toString());
        }

        /** A call's argument is left out, since it may be a secret. */
        private static String name(JsonTemplate placeholder) {
            if (placeholder instanceof Call call) {
                return "{{" + call.helper().spelling() + "(...)}}";
            }
            return placeholder instanceof Tentative tentative
                    ? name(tentative.inner())
                    : "{{" + ((Whole) placeholder).reference().text() + "}}";
        }

        @Override
        public Collection<JsonTemplate> parts() {
            return placeholders;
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
        public Collection<JsonTemplate> parts() {
            return fields.values();
        }

        @Override
        public void walk(String path, BiConsumer<String, JsonTemplate> visitor) {
            visitor.accept(path, this);
            fields.forEach((name, template) -> template.walk(path + "." + name, visitor));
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
        public Collection<JsonTemplate> parts() {
            return items;
        }

        @Override
        public void walk(String path, BiConsumer<String, JsonTemplate> visitor) {
            visitor.accept(path, this);
            for (int i = 0; i < items.size(); i++) {
                items.get(i).walk(path + "[" + i + "]", visitor);
            }
        }
    }
}
