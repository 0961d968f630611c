package io.servicewrapper.internal.support;

import tools.jackson.databind.JsonNode;

/** Estimates how long a tree is as compact JSON, without writing it. Escapes are not counted. */
public final class JsonSizeEstimator {

    private JsonSizeEstimator() {}

    public static boolean exceeds(JsonNode value, long bytes) {
        return of(value, bytes) > bytes;
    }

    /** The size, or some number above {@code cap} as soon as it is passed. Shared subtrees can make a tree vast. */
    public static long of(JsonNode value, long cap) {
        if (value.isString()) {
            return 2 + utf8(value.stringValue());
        }
        if (!value.isContainer()) {
            return value.isNumber() ? value.asString().length() : 4;
        }
        long size = 1;
        for (String name : value.propertyNames()) {
            size += name.length() + 3;
        }
        for (JsonNode child : value) {
            if (size > cap) {
                break;
            }
            size += 1 + of(child, cap - size);
        }
        return size;
    }

    public static long utf8(String text) {
        long bytes = text.length();
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c >= 0x80) {
                bytes += c < 0x800 || Character.isSurrogate(c) ? 1 : 2;
            }
        }
        return bytes;
    }
}
