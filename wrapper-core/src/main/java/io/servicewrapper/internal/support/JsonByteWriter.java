package io.servicewrapper.internal.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.DecimalNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.LongNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/**
 * Writes a tree byte for byte as Jackson does, on which the hashes of runs depend. A {@link JsonFragment} is copied and not
 * written again. Nodes that JSON text never gives, and trees that are very large or deep, are left to Jackson.
 */
final class JsonByteWriter {
    /** By unsigned value, whether a byte stands for itself in a JSON string and in ASCII. */
    static final boolean[] PLAIN = new boolean[256];

    private static final int MAX_BYTES = 1 << 20;
    private static final int MAX_DEPTH = 200;
    private static final byte[] NULL = "null".getBytes(ISO_8859_1);
    private static final String ESCAPES = "\"\\bfnrt";
    private static final String ESCAPED = "\"\\\b\f\n\r\t";

    static {
        Arrays.fill(PLAIN, ' ', 128, true);
        PLAIN['"'] = false;
        PLAIN['\\'] = false;
    }

    private static final class TooLargeException extends RuntimeException {
        private static final long serialVersionUID = 1;

        TooLargeException() {
            super(null, null, false, false);
        }
    }

    /** An object or an array, with the fields or items that are still to be written. */
    private static final class Open {
        final @Nullable Open outer;
        final Iterator<?> rest;
        final char close;
        final int depth;
        boolean begun;

        Open(@Nullable Open outer, Iterator<?> rest, char close) {
            this.outer = outer;
            this.rest = rest;
            this.close = close;
            this.depth = outer == null ? 0 : outer.depth + 1;
            if (depth > MAX_DEPTH) {
                throw new TooLargeException();
            }
        }
    }

    private final JsonMapper mapper;
    private byte[] out = new byte[2048];
    private int size;

    private JsonByteWriter(JsonMapper mapper) {
        this.mapper = mapper;
    }

    static byte[] write(JsonNode tree, JsonMapper mapper) {
        JsonByteWriter writer = new JsonByteWriter(mapper);
        try {
            writer.document(tree);
        } catch (TooLargeException e) {
            return mapper.writeValueAsBytes(tree);
        }
        return Arrays.copyOf(writer.out, writer.size);
    }

    /** It has a stack of its own, since the compiler spends seconds on inlining methods that call each other. */
    private void document(JsonNode tree) {
        Open open = null;
        JsonNode node = tree;
        while (true) {
            if (node instanceof JsonFragment fragment && fragment.encoding().length() > 0) {
                JsonFragment.Encoding encoding = fragment.encoding();
                copy(encoding.source(), encoding.from(), encoding.length());
            } else if (node instanceof ObjectNode object) {
                open = new Open(open, object.properties().iterator(), '}');
                put('{');
            } else if (node instanceof ArrayNode array) {
                open = new Open(open, array.values().iterator(), ']');
                put('[');
            } else {
                scalar(node);
            }
            for (; open != null && !open.rest.hasNext(); open = open.outer) {
                put(open.close);
            }
            if (open == null) {
                return;
            }
            if (open.begun) {
                put(',');
            }
            open.begun = true;
            Object next = open.rest.next();
            if (open.close == '}') {
                Map.Entry<?, ?> field = (Map.Entry<?, ?>) next;
                string((String) field.getKey());
                put(':');
                next = field.getValue();
            }
            node = (JsonNode) next;
        }
    }

    private void scalar(JsonNode node) {
        if (node instanceof StringNode text) {
            string(text.stringValue());
        } else if (node instanceof NullNode) {
            copy(NULL);
        } else if (node instanceof IntNode || node instanceof LongNode || node instanceof BooleanNode) {
            copy(node.asString().getBytes(ISO_8859_1));
        } else if (node instanceof DecimalNode) {
            copy(node.decimalValue().toString().getBytes(ISO_8859_1));
        } else {
            copy(mapper.writeValueAsBytes(node));
        }
    }

    private void string(String text) {
        reserve(text.length() + 2);
        byte[] latin = text.getBytes(ISO_8859_1);
        for (byte each : latin) {
            // What ISO 8859-1 lacks has become a question mark.
            if (!PLAIN[each & 0xFF] || each == '?') {
                escaped(text);
                return;
            }
        }
        out[size] = '"';
        System.arraycopy(latin, 0, out, size + 1, latin.length);
        size += latin.length + 2;
        out[size - 1] = '"';
    }

    private void escaped(String text) {
        int start = size;
        int from = 0;
        put('"');
        for (int i = 0; i < text.length(); i++) {
            char each = text.charAt(i);
            if (each < 128 ? PLAIN[each] : !Character.isSurrogate(each)) {
                continue;
            }
            int escape = ESCAPED.indexOf(each);
            if (escape < 0) {
                size = start;
                copy(mapper.writeValueAsBytes(text));
                return;
            }
            copy(text.substring(from, i).getBytes(UTF_8));
            put('\\');
            put(ESCAPES.charAt(escape));
            from = i + 1;
        }
        copy(text.substring(from).getBytes(UTF_8));
        put('"');
    }

    private void put(char sign) {
        reserve(1);
        out[size++] = (byte) sign;
    }

    private void copy(byte[] bytes) {
        copy(bytes, 0, bytes.length);
    }

    private void copy(byte[] bytes, int from, int length) {
        reserve(length);
        System.arraycopy(bytes, from, out, size, length);
        size += length;
    }

    private void reserve(int more) {
        if (more > out.length - size) {
            grow(more);
        }
    }

    private void grow(int more) {
        if (more > MAX_BYTES - size) {
            throw new TooLargeException();
        }
        out = Arrays.copyOf(out, Math.min(MAX_BYTES, 2 * (size + more)));
    }
}
