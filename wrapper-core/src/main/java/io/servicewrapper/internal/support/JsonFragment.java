package io.servicewrapper.internal.support;

import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * An object or an array that keeps its bytes, so that it is copied into the next message and not written again. It also
 * keeps what has been compiled from it. As with any tree that has been handed on, nothing in it may be changed.
 */
public sealed interface JsonFragment {

    Encoding encoding();

    /** A fragment with the fields of this object. */
    static JsonNode ofObject(ObjectNode object) {
        OfObject fragment = new OfObject();
        fragment.encoding().encode(fragment.setAll(object));
        return fragment;
    }

    /** A fragment with these items. */
    static JsonNode ofArray(List<JsonNode> items) {
        OfArray fragment = new OfArray();
        fragment.encoding().encode(fragment.addAll(items));
        return fragment;
    }

    /** Whether the node is in a {@link JsonFragmentCache}, so that later messages will hold this very node. */
    static boolean isCached(JsonNode node) {
        return node instanceof JsonFragment fragment && fragment.encoding().cached;
    }

    /** What was last {@linkplain #remember remembered} for this node, if it is of that type. */
    static <T> @Nullable T compiled(JsonNode node, Class<T> type) {
        Object compiled = node instanceof JsonFragment fragment ? fragment.encoding().compiled : null;
        return type.isInstance(compiled) ? type.cast(compiled) : null;
    }

    /** Keeps something immutable that follows from the node, if the node is a fragment. */
    static void remember(JsonNode node, Object compiled) {
        if (node instanceof JsonFragment fragment) {
            fragment.encoding().compiled = compiled;
        }
    }

    /** A range of bytes, which is empty if they are not known. It is set before the fragment is shared. */
    final class Encoding {
        private static final byte[] NONE = {};

        private byte[] source = NONE;
        private int from;
        private int length;
        boolean cached;
        private volatile @Nullable Object compiled;

        void set(byte[] source, int from, int length) {
            this.source = source;
            this.from = from;
            this.length = length;
        }

        void encode(JsonNode owner) {
            byte[] bytes = Json.bytes(owner);
            set(bytes, 0, bytes.length);
        }

        byte[] source() {
            return source;
        }

        int from() {
            return from;
        }

        int length() {
            return length;
        }
    }

    @SuppressWarnings("serial") // Jackson serialises a node as its JSON.
    final class OfObject extends ObjectNode implements JsonFragment {
        private final Encoding encoding = new Encoding();

        OfObject() {
            super(JsonNodeFactory.instance);
        }

        @Override
        public Encoding encoding() {
            return encoding;
        }
    }

    @SuppressWarnings("serial")
    final class OfArray extends ArrayNode implements JsonFragment {
        private final Encoding encoding = new Encoding();

        OfArray() {
            super(JsonNodeFactory.instance);
        }

        @Override
        public Encoding encoding() {
            return encoding;
        }
    }
}
