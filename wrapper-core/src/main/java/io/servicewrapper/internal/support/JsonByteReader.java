package io.servicewrapper.internal.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.DecimalNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.LongNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/**
 * Reads ordinary UTF-8 JSON in one pass. A new JVM compiles these few methods in a moment, where a general parser runs
 * slowly for a minute, and they can tell which bytes a node has come from. Anything faulty or unusual is left to Jackson,
 * so every error message and every limit is Jackson's.
 */
final class JsonByteReader {
    private static final int MAX_DEPTH = 200;
    private static final int MAX_LONG_DIGITS = 18;
    private static final int MAX_NUMBER_LENGTH = 100;
    private static final int MAX_SHARED_NAME_LENGTH = 32;
    private static final String ESCAPES = "\"\\bfnrt/";
    private static final String ESCAPED = "\"\\\b\f\n\r\t/";

    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    private record Name(byte[] bytes, String text) {}

    /** Names that were read before, whose hash codes are known. Entries are immutable, so a race only loses one. */
    private static final @Nullable Name[] NAMES = new Name[1024];

    private static final class UnusualInputException extends RuntimeException {
        private static final long serialVersionUID = 1;

        UnusualInputException() {
            super(null, null, false, false);
        }
    }

    /** An object or an array whose end has not been read yet. */
    private static final class Open {
        final @Nullable Open outer;
        final @Nullable String name;
        final JsonNode node;
        final char close;
        final int from;
        final int depth;

        Open(@Nullable Open outer, @Nullable String name, boolean object, boolean fragment, int from) {
            this.outer = outer;
            this.name = name;
            this.from = from;
            this.depth = outer == null ? 0 : outer.depth + 1;
            this.close = object ? '}' : ']';
            if (fragment) {
                this.node = object ? new JsonFragment.OfObject() : new JsonFragment.OfArray();
            } else {
                this.node = object ? Json.object() : Json.array();
            }
        }

        /** Tells whether the value has replaced another of that name. */
        boolean add(@Nullable String field, JsonNode value) {
            if (node instanceof ObjectNode object) {
                return object.replace(field, value) != null;
            }
            ((ArrayNode) node).add(value);
            return false;
        }
    }

    private final byte[] in;
    private final @Nullable JsonFragmentCache fragments;
    private int at;

    /** The last place at which the input differs from how {@link JsonByteWriter} would write it. */
    private int irregularAt = -1;

    private JsonByteReader(byte[] in, @Nullable JsonFragmentCache fragments) {
        this.in = in;
        this.fragments = fragments;
    }

    /** The value, or null if Jackson must read these bytes. */
    static @Nullable JsonNode read(byte[] bytes, @Nullable JsonFragmentCache fragments) {
        JsonByteReader reader = new JsonByteReader(bytes, fragments);
        try {
            JsonNode value = reader.document();
            reader.skipSpace();
            return reader.at == bytes.length ? value : null;
        } catch (UnusualInputException | IndexOutOfBoundsException | NumberFormatException e) {
            return null;
        }
    }

    /** It has a stack of its own, since the compiler spends seconds on inlining methods that call each other. */
    private JsonNode document() {
        Open open = null;
        while (true) {
            String name = open != null && open.node instanceof ObjectNode ? name() : null;
            int first = peek();
            JsonNode value;
            if (first == '{' || first == '[') {
                boolean fragment = isFragment(open, name, first);
                value = fragment ? knownFragment() : null;
                if (value == null) {
                    open = new Open(open, name, first == '{', fragment, at++);
                    require(open.depth < MAX_DEPTH);
                    if (peek() != open.close) {
                        continue;
                    }
                }
            } else {
                value = scalar(first);
            }
            // Puts the value into what is open, and ends each object or array that ends behind it.
            while (open != null) {
                // Jackson knows the place of a duplicate key, and no fragment that hides one may be cached.
                require(value == null || !open.add(name, value));
                int next = peek();
                at++;
                if (next == ',') {
                    break;
                }
                require(next == open.close);
                if (open.node instanceof JsonFragment) {
                    requireNonNull(fragments).offer(open.node, in, open.from, at, irregularAt < open.from);
                }
                value = open.node;
                name = open.name;
                open = open.outer;
            }
            if (open == null) {
                return requireNonNull(value);
            }
        }
    }

    /** Whether the cached list begins here, or one of its objects. */
    private boolean isFragment(@Nullable Open open, @Nullable String name, int first) {
        if (fragments == null || open == null) {
            return false;
        }
        return name == null
                ? first == '{' && open.node instanceof JsonFragment
                : first == '[' && fragments.isList(name, open.depth);
    }

    /** Passes over a fragment whose bytes are known. */
    private @Nullable JsonNode knownFragment() {
        JsonFragmentCache.Entry known = requireNonNull(fragments).find(in, at);
        if (known == null) {
            return null;
        }
        irregularAt = known.regular() ? irregularAt : at;
        at += known.bytes().length;
        return known.node();
    }

    private JsonNode scalar(int first) {
        return switch (first) {
            case '"' -> StringNode.valueOf(string());
            case 'n' -> word("null", NullNode.getInstance());
            case 't' -> word("true", BooleanNode.TRUE);
            case 'f' -> word("false", BooleanNode.FALSE);
            default -> number();
        };
    }

    private int peek() {
        if (in[at] <= ' ') {
            skipSpace();
        }
        return in[at];
    }

    private void skipSpace() {
        while (at < in.length && (in[at] == ' ' || in[at] == '\n' || in[at] == '\r' || in[at] == '\t')) {
            irregularAt = at++;
        }
    }

    /** Reads a name and its colon. */
    private String name() {
        require(peek() == '"');
        String name = sharedString();
        require(peek() == ':');
        at++;
        return name;
    }

    private String sharedString() {
        int from = at + 1;
        int end = plainUntil(from);
        int length = end - from;
        if (in[end] != '"' || length > MAX_SHARED_NAME_LENGTH) {
            return string();
        }
        at = end + 1;
        int slot = (length * 961 + in[from] * 131 + in[from + length / 2] * 17 + in[end - 1]) & (NAMES.length - 1);
        Name name = NAMES[slot];
        if (name == null || !Arrays.equals(name.bytes, 0, name.bytes.length, in, from, end)) {
            name = new Name(Arrays.copyOfRange(in, from, end), new String(in, from, length, ISO_8859_1));
            NAMES[slot] = name;
        }
        return name.text;
    }

    private String string() {
        int from = at + 1;
        int end = plainUntil(from);
        if (in[end] != '"') {
            return decoded(from);
        }
        at = end + 1;
        return new String(in, from, end - from, ISO_8859_1);
    }

    /** The position of the first byte that is not printable ASCII standing for itself. */
    private int plainUntil(int from) {
        byte[] bytes = in;
        int end = from;
        while (JsonByteWriter.PLAIN[bytes[end] & 0xFF]) {
            end++;
        }
        return end;
    }

    private String decoded(int from) {
        StringBuilder text = new StringBuilder();
        at = from;
        while (true) {
            int start = at;
            for (at = plainUntil(at); in[at] < 0; at = plainUntil(at + 1)) {
                boolean startsSurrogatePair = (in[at] & 0xF0) == 0xF0;
                irregularAt = startsSurrogatePair ? at : irregularAt;
            }
            String part = new String(in, start, at - start, UTF_8);
            require(part.indexOf('\uFFFD') < 0);
            text.append(part);
            int next = in[at++];
            if (next == '"') {
                return text.toString();
            }
            require(next == '\\');
            text.append(unescaped());
        }
    }

    private char unescaped() {
        int letter = in[at++];
        irregularAt = letter == 'u' || letter == '/' ? at - 1 : irregularAt;
        if (letter != 'u') {
            return ESCAPED.charAt(ESCAPES.indexOf(letter));
        }
        at += 4;
        char unit = (char) HexFormat.fromHexDigits(new String(in, at - 4, 4, ISO_8859_1));
        // Jackson checks how surrogates pair up in a name.
        require(!Character.isSurrogate(unit));
        return unit;
    }

    private JsonNode word(String word, JsonNode value) {
        for (int i = 0; i < word.length(); i++) {
            require(in[at++] == word.charAt(i));
        }
        return value;
    }

    private JsonNode number() {
        int from = at;
        boolean negative = in[at] == '-';
        int first = negative ? ++at : at;
        long whole = digits();
        require(in[first] != '0' || at == first + 1);
        int wholeEnd = at;
        if (in[at] == '.') {
            at++;
            digits();
        }
        if (in[at] == 'e' || in[at] == 'E') {
            at += in[at + 1] == '+' || in[at + 1] == '-' ? 2 : 1;
            digits();
        }
        if (at > wholeEnd || (negative && in[first] == '0')) {
            require(at - from <= MAX_NUMBER_LENGTH);
            return DecimalNode.valueOf(VerbatimDecimal.of(new String(in, from, at - from, ISO_8859_1)));
        }
        require(at - first <= MAX_LONG_DIGITS);
        long value = negative ? -whole : whole;
        return value == (int) value ? IntNode.valueOf((int) value) : LongNode.valueOf(value);
    }

    private long digits() {
        int from = at;
        long value = 0;
        while (in[at] >= '0' && in[at] <= '9') {
            value = value * 10 + in[at++] - '0';
        }
        require(at > from);
        return value;
    }

    private static void require(boolean ordinary) {
        if (!ordinary) {
            throw new UnusualInputException();
        }
    }
}
