package io.servicewrapper;

import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Finds the fields of a map that hold content or are too large for a message, and reads or stores each. */
final class ContentFieldSelector {

    private final ContentResolver contents;
    private final int threshold;

    ContentFieldSelector(ContentResolver contents, int threshold) {
        this.contents = contents;
        this.threshold = threshold;
    }

    Object read(Object value) {
        if (!holdsContent(value)) {
            return value;
        }
        String text = contents.getAsString(value);
        boolean storedJson = ContentResolver.isDescriptor(value)
                && contents.normalizeToDescriptor(value)
                        .text(DescriptorFormat.OFFLOADED)
                        .equals(Optional.of(DescriptorFormat.JSON));
        try {
            return storedJson ? Json.MAPPER.readValue(text, Object.class) : text;
        } catch (JacksonException e) {
            throw new OperationException(422, "CONTENT_CORRUPT", "The content is marked as JSON, and is none");
        }
    }

    Object store(Object value) {
        if (holdsContent(value)) {
            ContentDescriptor descriptor = contents.normalizeToDescriptor(value);
            return isLong(descriptor.content().orElse("")) ? contents.store(contents.resolve(descriptor)) : descriptor;
        }
        String text = text(value);
        if (text != null) {
            return isLong(text) ? contents.normalizeToDescriptor(text) : value;
        }
        if (!isPlainJson(value)) {
            return value;
        }
        JsonNode tree = Json.MAPPER.valueToTree(value);
        if (!tree.isContainer() || Json.bytes(tree).length <= threshold) {
            return value;
        }
        ContentDescriptor stored = contents.store(
                Content.of(Json.bytes(tree)).withFilename("content.json").withContentType("application/json"));
        return ContentDescriptor.of(
                Json.shallowCopy(stored.toJson()).put(DescriptorFormat.OFFLOADED, DescriptorFormat.JSON));
    }

    private boolean isLong(String text) {
        return JsonSizeEstimator.utf8(text) > threshold;
    }

    private static boolean holdsContent(Object value) {
        String text = text(value);
        return text != null
                ? ContentResolver.isReference(text)
                : value instanceof Content
                        || value instanceof byte[]
                        || value instanceof Path
                        || value instanceof ContentDescriptor
                        || (isPlainJson(value) && ContentResolver.isDescriptor(value));
    }

    private static @Nullable String text(Object value) {
        if (value instanceof JsonNode node) {
            return node.isString() ? node.stringValue() : null;
        }
        return value instanceof CharSequence text ? text.toString() : null;
    }

    /** Any other value, such as a list with a {@link Content} in it, would not come back from JSON as it was. */
    private static boolean isPlainJson(@Nullable Object value) {
        if (value instanceof Map<?, ?> map) {
            return isPlainJson(map.values());
        }
        if (value instanceof Collection<?> items) {
            return items.stream().allMatch(ContentFieldSelector::isPlainJson);
        }
        return value == null
                || value instanceof JsonNode
                || value instanceof CharSequence
                || value instanceof Number
                || value instanceof Boolean;
    }
}
