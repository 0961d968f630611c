package io.servicewrapper.internal.support;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.TokenStreamContext;
import tools.jackson.core.exc.StreamReadException;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.cfg.JsonNodeFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.BigIntegerNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.DecimalNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.LongNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/**
 * Reads and writes JSON so that numbers pass through digit for digit. Trees are shared freely between threads and
 * runs, so a tree is never changed once it has been handed on.
 */
public final class Json {

    /** No limit on depth can be set above this, so that recursion over a tree is safe. */
    public static final int MAX_DEPTH = 1000;

    /** For our own use; the application's mapper is never touched. */
    public static final JsonMapper MAPPER = JsonMapper.builder(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(MAX_DEPTH)
                            .maxStringLength(Integer.MAX_VALUE)
                            .maxNameLength(Integer.MAX_VALUE)
                            .build())
                    .streamWriteConstraints(StreamWriteConstraints.builder()
                            .maxNestingDepth(3 * MAX_DEPTH)
                            .build())
                    .build())
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    private Json() {}

    public static ObjectNode object() {
        return JsonNodeFactory.instance.objectNode();
    }

    public static ArrayNode array() {
        return JsonNodeFactory.instance.arrayNode();
    }

    /** A copy that shares the fields' values. */
    public static ObjectNode shallowCopy(JsonNode object) {
        return object instanceof ObjectNode fields ? object().setAll(fields) : object();
    }

    /**
     * Reads one value from UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
     *
     * @throws JacksonException if the bytes are not exactly one JSON value
     */
    public static JsonNode read(byte[] bytes) {
        return read(bytes, null);
    }

    /** As {@link #read(byte[])}. The tree shares the fragments that earlier ones had too, and the bytes must not change. */
    public static JsonNode read(byte[] bytes, @Nullable JsonFragmentCache fragments) {
        return read(bytes, fragments, place -> {});
    }

    /** Also reports the place of each key that an object has had before. Its last value counts. */
    public static JsonNode read(
            byte[] bytes, @Nullable JsonFragmentCache fragments, Consumer<TokenStreamContext> duplicates) {
        JsonNode ordinary = JsonByteReader.read(bytes, fragments);
        if (ordinary != null) {
            return ordinary;
        }
        try (JsonParser parser = MAPPER.createParser(bytes)) {
            return read(parser, duplicates);
        }
    }

    public static JsonNode read(String text) {
        try (JsonParser parser = MAPPER.createParser(text)) {
            return read(parser);
        }
    }

    /** Reads the one value that the parser holds. */
    public static JsonNode read(JsonParser parser) {
        return read(parser, place -> {});
    }

    private static JsonNode read(JsonParser parser, Consumer<TokenStreamContext> duplicates) {
        JsonNode value = value(parser, parser.nextToken(), duplicates);
        if (parser.nextToken() != null) {
            throw new StreamReadException(parser, "Unexpected content after the JSON value");
        }
        return value;
    }

    private static JsonNode value(
            JsonParser parser, @Nullable JsonToken token, Consumer<TokenStreamContext> duplicates) {
        if (token == null) {
            throw new StreamReadException(parser, "Expected a JSON value, but there is none");
        }
        return switch (token) {
            case START_OBJECT -> {
                ObjectNode object = object();
                for (String name = parser.nextName(); name != null; name = parser.nextName()) {
                    if (object.replace(name, value(parser, parser.nextToken(), duplicates)) != null) {
                        duplicates.accept(parser.streamReadContext());
                    }
                }
                yield object;
            }
            case START_ARRAY -> {
                ArrayNode array = array();
                for (JsonToken next = parser.nextToken(); next != JsonToken.END_ARRAY; next = parser.nextToken()) {
                    array.add(value(parser, next, duplicates));
                }
                yield array;
            }
            case VALUE_NUMBER_INT -> integer(parser);
            case VALUE_NUMBER_FLOAT -> decimal(parser);
            case VALUE_TRUE -> BooleanNode.TRUE;
            case VALUE_FALSE -> BooleanNode.FALSE;
            case VALUE_NULL -> NullNode.getInstance();
            default -> StringNode.valueOf(parser.getString());
        };
    }

    private static JsonNode integer(JsonParser parser) {
        return switch (parser.getNumberType()) {
            case INT ->
                parser.getIntValue() == 0 && parser.getString().equals("-0")
                        ? decimal(parser)
                        : IntNode.valueOf(parser.getIntValue());
            case LONG -> LongNode.valueOf(parser.getLongValue());
            default -> BigIntegerNode.valueOf(parser.getBigIntegerValue());
        };
    }

    private static JsonNode decimal(JsonParser parser) {
        try {
            return DecimalNode.valueOf(VerbatimDecimal.of(parser.getString()));
        } catch (NumberFormatException e) {
            throw new StreamReadException(parser, "A number is out of range or not written as JSON writes it", e);
        }
    }

    public static byte[] bytes(JsonNode value) {
        return JsonByteWriter.write(value, MAPPER);
    }

    /** A value as it stands inside other text: a string without its quotes, and all else as compact JSON. */
    public static String text(JsonNode value) {
        return value.isString() ? value.stringValue() : MAPPER.writeValueAsString(value);
    }

    /** Whether there is no value, or it is {@code null}. */
    public static boolean absent(JsonNode value) {
        return value.isMissingNode() || value.isNull();
    }

    /** Words to append to "must be a number", where the value is one in quotes. */
    public static String quotesHint(JsonNode value) {
        return value.stringValue("").matches("-?\\d+(\\.\\d+)?") ? ", without quotes" : "";
    }

    /** The value, or JSON {@code null} if there is none. */
    public static JsonNode orNull(JsonNode value) {
        return value.isMissingNode() ? NullNode.getInstance() : value;
    }

    /** Whether these are one tree. A rewrite that changes nothing gives its argument back, and this tells so at once. */
    @SuppressWarnings("ReferenceEquality")
    public static boolean same(JsonNode a, JsonNode b) {
        return a == b;
    }

    /** Whether objects and arrays are nested more than {@code levels} deep. */
    public static boolean deeperThan(JsonNode value, int levels) {
        if (!value.isContainer()) {
            return false;
        }
        if (levels == 0) {
            return true;
        }
        for (JsonNode child : value) {
            if (deeperThan(child, levels - 1)) {
                return true;
            }
        }
        return false;
    }

    /** The value's kind for a message to a person, such as "an array". It never shows the value. */
    public static String kind(JsonNode value) {
        return switch (value.getNodeType()) {
            case OBJECT -> "an object";
            case ARRAY -> "an array";
            case STRING -> "text";
            case NUMBER -> "a number";
            case BOOLEAN -> "a boolean";
            case NULL -> "null";
            case MISSING -> "missing";
            case BINARY, POJO -> "a file";
        };
    }

    /** Deep equality in which {@code 1} equals {@code 1.0}. */
    public static boolean equal(JsonNode a, JsonNode b) {
        return a.equals(
                (x, y) -> x.isNumber() && y.isNumber()
                        ? x.decimalValue().compareTo(y.decimalValue())
                        : x.equals(y) ? 0 : 1,
                b);
    }
}
