package io.servicewrapper;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.support.Json;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * What stands for content in a message: short text itself, or a reference to a stored file. Jackson reads and writes it,
 * so it may be a field of a handler's input or output.
 */
public final class ContentDescriptor {

    private final JsonNode json;

    private ContentDescriptor(JsonNode json) {
        this.json = json;
    }

    /**
     * Reads a descriptor, also an older one without {@code _descriptor}.
     *
     * @throws OperationException with {@code INVALID_INPUT} if the value is none
     */
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static ContentDescriptor of(JsonNode json) {
        if (!DescriptorFormat.isDescriptor(json)) {
            throw new OperationException(
                    400,
                    "INVALID_INPUT",
                    "A descriptor needs a \"type\", and a \"storage_ref\" or a \"content\" that is text");
        }
        return new ContentDescriptor(Json.object().put("_descriptor", true).setAll((ObjectNode) json.deepCopy()));
    }

    /** Metadata alone. It has no mark, since nothing can be read through it. */
    static ContentDescriptor withoutBytes(JsonNode metadata) {
        return new ContentDescriptor(metadata);
    }

    /** The descriptor as messages hold it, in a copy that the caller may change. */
    @JsonValue
    public JsonNode toJson() {
        return json.deepCopy();
    }

    /** The text, if the descriptor holds it inline. */
    public Optional<String> content() {
        return storageRef().isPresent() ? Optional.empty() : text("content");
    }

    /** Where the bytes are, such as {@code minio://workflow/content/...}, if they are stored. */
    public Optional<String> storageRef() {
        return text("storage_ref");
    }

    /** The file's name. */
    public Optional<String> filename() {
        return text("filename");
    }

    /** The media type. */
    public Optional<String> contentType() {
        return text("content_type");
    }

    /** The length in bytes. */
    public OptionalLong size() {
        long size = json.path("size").longValue(-1);
        return size < 0 ? OptionalLong.empty() : OptionalLong.of(size);
    }

    /** The SHA-256 of the bytes, in hex. */
    public Optional<String> fingerprint() {
        return text("fingerprint");
    }

    Optional<String> text(String key) {
        return json.path(key).isString() ? Optional.of(json.path(key).stringValue()) : Optional.empty();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ContentDescriptor that && Json.text(json).equals(Json.text(that.json));
    }

    @Override
    public int hashCode() {
        return Json.text(json).hashCode();
    }

    /** Never shows inline text, so it is safe in a log. */
    @Override
    public String toString() {
        return "ContentDescriptor[" + storageRef().orElse(json.has("content") ? "inline" : "metadata") + "]";
    }
}
