package io.servicewrapper.internal.content;

import tools.jackson.databind.JsonNode;

/** Tells descriptors from other JSON. */
public final class DescriptorFormat {

    public static final String OFFLOADED = "offloaded";
    public static final String TEXT = "text";
    public static final String JSON = "json";

    private DescriptorFormat() {}

    /** Whether it is a descriptor, marked or older. Ask this only where content is expected. */
    public static boolean isDescriptor(JsonNode value) {
        String type = value.path("type").stringValue("");
        boolean typed = isMarked(value) || type.equals("inline") || type.equals("file");
        return typed
                && (value.path("storage_ref").isString()
                        || value.path("content").isString());
    }

    /** Whether a descriptor holds its content itself, and not as base64 or hex. */
    public static boolean isInlineText(JsonNode descriptor) {
        String encoding = descriptor.path("encoding").stringValue("");
        return !descriptor.path("storage_ref").isString()
                && !encoding.equalsIgnoreCase("base64")
                && !encoding.equalsIgnoreCase("hex");
    }

    public static boolean isMarked(JsonNode value) {
        return value.path("_descriptor").booleanValue(false);
    }

    /** Whether it stands in for a large value, which is what handlers and references must see. */
    public static boolean isOffloaded(JsonNode value) {
        return value.isObject() && value.has(OFFLOADED) && isMarked(value) && isDescriptor(value);
    }

    public static boolean isReference(String text) {
        return text.startsWith("minio://") || text.startsWith("internal://storage/");
    }
}
