package io.servicewrapper.internal.schemas;

import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.StringNode;

/** Changes a document in one place at a time, as a slip or another habit of its author might. */
final class DocumentMutations {
    private static final List<JsonNode> OTHER_VALUES = List.copyOf(
            Json.read("[null, true, 0, 1.5, \"x\", [\"x\"], {\"x\": 1}]").values());

    private DocumentMutations() {}

    /** The document with each value left out, replaced, or written in another way. */
    static Stream<JsonNode> of(JsonNode node) {
        if (node instanceof ArrayNode array) {
            return IntStream.range(0, array.size())
                    .boxed()
                    .flatMap(at -> replacements(array.get(at))
                            .map(value -> array.deepCopy().set(at, value)));
        }
        return node.properties().stream()
                .flatMap(field -> Stream.<JsonNode>concat(
                        Stream.of(Json.shallowCopy(node).without(field.getKey())),
                        replacements(field.getValue())
                                .map(value -> Json.shallowCopy(node).set(field.getKey(), value))));
    }

    private static Stream<JsonNode> replacements(JsonNode value) {
        return Stream.concat(OTHER_VALUES.stream(), value.isContainer() ? of(value) : spellings(Json.text(value)));
    }

    private static Stream<JsonNode> spellings(String text) {
        return Stream.of(
                        text,
                        text.toUpperCase(Locale.ROOT),
                        text.toLowerCase(Locale.ROOT),
                        "${UNSET:" + text + "}",
                        "{{x}}")
                .distinct()
                .map(StringNode::valueOf);
    }
}
