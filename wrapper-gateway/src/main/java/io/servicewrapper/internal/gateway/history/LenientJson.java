package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.support.Json;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;
import tools.jackson.databind.util.RawValue;

/** Reads JSON that a peer may have written past our limits. */
final class LenientJson {
    private static final JsonFactory UNLIMITED = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(100 * Json.MAX_DEPTH)
                    .maxNumberLength(Integer.MAX_VALUE)
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .build())
            .build();

    private LenientJson() {}

    /**
     * The value, or a missing node if the bytes are not JSON. A number too large to compute with keeps its digits, and
     * what is nested too deep for recursion reads as {@code null}.
     */
    static JsonNode read(byte[] bytes) {
        try {
            return Json.read(bytes);
        } catch (JacksonException pastALimit) {
            try (JsonParser parser = UNLIMITED.createParser(ObjectReadContext.empty(), bytes)) {
                JsonNode value = parser.nextToken() == null ? MissingNode.getInstance() : value(parser, 1);
                return parser.nextToken() == null ? value : MissingNode.getInstance();
            } catch (JacksonException notJson) {
                return MissingNode.getInstance();
            }
        }
    }

    private static JsonNode value(JsonParser parser, int depth) {
        if (depth >= Json.MAX_DEPTH / 3 && parser.currentToken().isStructStart()) {
            parser.skipChildren();
            return NullNode.getInstance();
        }
        return switch (parser.currentToken()) {
            case START_OBJECT -> {
                ObjectNode object = Json.object();
                for (String name = parser.nextName(); name != null; name = parser.nextName()) {
                    parser.nextToken();
                    object.set(name, value(parser, depth + 1));
                }
                yield object;
            }
            case START_ARRAY -> {
                ArrayNode array = Json.array();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    array.add(value(parser, depth + 1));
                }
                yield array;
            }
            case VALUE_STRING -> StringNode.valueOf(parser.getString());
            default -> literal(parser.getString());
        };
    }

    private static JsonNode literal(String text) {
        try {
            return Json.read(text);
        } catch (JacksonException tooLarge) {
            return JsonNodeFactory.instance.rawValueNode(new RawValue(text));
        }
    }
}
