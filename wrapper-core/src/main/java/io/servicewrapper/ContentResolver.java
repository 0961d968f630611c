package io.servicewrapper;

import io.servicewrapper.internal.content.ContentTypes;
import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.ObjectStore;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/**
 * Reads and stores content by hand. Handlers seldom need it, since {@code content} and {@code file} fields and large
 * values are dealt with for them. It is a bean, and also works without Spring:
 *
 * <pre>{@code
 * ContentResolver contents = ContentResolver.builder(new DirectoryStore(Path.of("data"))).build();
 * }</pre>
 *
 * <p>A <em>source</em> is text, a reference such as {@code minio://workflow/a.pdf}, a descriptor (a
 * {@link ContentDescriptor}, a {@code JsonNode} or a {@code Map}), a {@link Content}, a {@code byte[]} or a {@code Path}.
 * Faults are {@link OperationException}s with the code {@code CONTENT_FORBIDDEN}, {@code CONTENT_NOT_FOUND} or
 * {@code CONTENT_CORRUPT}, or a {@link io.servicewrapper.spi.StorageException} when the store cannot be reached. It is
 * thread-safe.
 */
public final class ContentResolver {

    private static final String DEFAULT_BUCKET = "workflow";

    private final ObjectStore store;
    private final int threshold;
    private final ContentReader reader;
    private final ContentWriter writer;

    private ContentResolver(Builder builder) {
        Set<String> buckets = new HashSet<>(builder.allowedBuckets);
        buckets.add(builder.bucket);
        this.store = builder.store;
        this.threshold = builder.threshold;
        this.reader = new ContentReader(store, builder.bucket, buckets);
        this.writer = new ContentWriter(store, builder.bucket);
    }

    /** Starts a resolver on this store. */
    public static Builder builder(ObjectStore store) {
        return new Builder(store);
    }

    /**
     * The content of a source. Nothing is read yet. Text that starts like a reference is taken for one, so wrap text
     * from strangers in {@link Content#of(String)}.
     */
    public Content resolve(Object source) {
        if (source instanceof Content content) {
            return content;
        }
        if (source instanceof byte[] bytes) {
            return Content.of(bytes);
        }
        if (source instanceof Path file) {
            return Content.of(file);
        }
        JsonNode value = tree(source);
        return value.isString() && !isReference(value.stringValue())
                ? Content.of(value.stringValue())
                : reader.content(descriptor(value));
    }

    /** All bytes of a source, in memory. */
    public byte[] getAsBytes(Object source) {
        return resolve(source).bytes();
    }

    /** All of a source as text. See {@link Content#text}. */
    public String getAsString(Object source) {
        return source instanceof String text && !isReference(text)
                ? text
                : resolve(source).text();
    }

    /** A stream of a source. If a handler opened it, it is closed after the step at the latest. */
    public InputStream openStream(Object source) {
        return resolve(source).openStream();
    }

    /**
     * The name, type and size of a source. It downloads and stores nothing. For bytes that are not stored, the result
     * holds neither content nor a reference, and cannot be read.
     */
    public ContentDescriptor getMetadata(Object source) {
        Content content = resolve(source);
        ContentDescriptor stored = content.backing().stored();
        if (stored != null) {
            return reader.describe(stored, stored.storageRef().orElseThrow());
        }
        return content.backing().madeOfText()
                ? ContentWriter.inline(content, content.text())
                : ContentWriter.metadata(content);
    }

    /** Stores content as a file, whatever its size. Content that is already stored is not uploaded again. */
    public ContentDescriptor store(Content content) {
        return writer.store(content);
    }

    /** Describes content: inline if it is text within the threshold, and else as a stored file. */
    public ContentDescriptor createDescriptor(Content content) {
        boolean small = content.backing().stored() == null && content.size().orElse(Long.MAX_VALUE) <= threshold;
        Optional<ContentDescriptor> inline = small ? ContentWriter.inlineIfText(content) : Optional.empty();
        return inline.orElseGet(() -> store(content));
    }

    /** A descriptor for any source. A descriptor stays what it is, and a reference is looked up but not downloaded. */
    public ContentDescriptor normalizeToDescriptor(Object source) {
        if (isDescriptor(source)) {
            return ContentDescriptor.of(tree(source));
        }
        Content content = resolve(source);
        return content.backing().stored() == null || source instanceof Content
                ? createDescriptor(content)
                : getMetadata(source);
    }

    /** Stores a file, and deletes it once the upload has succeeded. */
    public ContentDescriptor createDescriptorFromFile(Path file) {
        return createDescriptorFromFile(file, null, null, true);
    }

    /**
     * Stores a file. A failed upload never deletes it.
     *
     * @param filename the descriptor's name, or null for the file's own
     * @param contentType its media type, or null to tell it from the name or the bytes
     * @param delete whether to delete the file once the upload has succeeded
     */
    public ContentDescriptor createDescriptorFromFile(
            Path file, @Nullable String filename, @Nullable String contentType, boolean delete) {
        if (!Files.isRegularFile(file)) {
            throw new OperationException(404, "CONTENT_NOT_FOUND", "There is no file " + file);
        }
        Content content = Content.of(file).withContentType(contentType);
        ContentDescriptor descriptor = store(filename == null ? content : content.withFilename(filename));
        if (delete && !file.toFile().delete()) {
            LoggerFactory.getLogger(ContentResolver.class)
                    .warn(
                            "A file was stored, but could not be deleted afterwards. Check the permissions of its folder");
        }
        return descriptor;
    }

    /** A copy of the input in which the named fields, where present, are read as text. */
    public Map<String, Object> resolveInput(Map<String, ?> input, String... fields) {
        return replaced(input, fields, this::getAsString);
    }

    /** A copy of the output in which the named fields, where present, are descriptors. */
    public Map<String, Object> storeOutput(Map<String, ?> output, String... fields) {
        return replaced(output, fields, this::normalizeToDescriptor);
    }

    /**
     * A copy of the input in which every top-level field that holds content is read as text: a descriptor, a reference,
     * a {@link Content}, a {@code byte[]} or a {@code Path}. An object or an array that was stored for its size comes
     * back as a {@code Map} or a {@code List}.
     */
    public Map<String, Object> resolveAll(Map<String, ?> input) {
        return replaced(input, input.keySet().toArray(String[]::new), new ContentFieldSelector(this, threshold)::read);
    }

    /**
     * A copy of the output in which every top-level field that holds content, or is text or plain JSON over the
     * threshold, is a descriptor.
     */
    public Map<String, Object> storeAll(Map<String, ?> output) {
        return replaced(
                output, output.keySet().toArray(String[]::new), new ContentFieldSelector(this, threshold)::store);
    }

    /**
     * A link from which anyone can download the content for a while. Content that is not stored yet is stored first.
     *
     * @throws UnsupportedOperationException if the store has no links, as a directory has none
     */
    public URI presign(Object source, Duration validity) {
        Content content = resolve(source);
        ContentDescriptor stored = content.backing().stored();
        Location location = reader.allowed((stored == null ? store(content) : getMetadata(stored))
                .storageRef()
                .orElseThrow());
        return store.presign(location.bucket(), location.key(), validity);
    }

    /** Whether the text starts with {@code minio://} or {@code internal://storage/}. */
    public static boolean isReference(String text) {
        return DescriptorFormat.isReference(text);
    }

    /**
     * The bucket and key of a reference. The bucket of {@code internal://storage/} is given as {@code workflow},
     * whatever bucket a resolver has.
     *
     * @throws OperationException with {@code CONTENT_FORBIDDEN} if it is no reference, or leads out of its bucket
     */
    public static Location parseReference(String reference) {
        return ContentReader.parse(reference, DEFAULT_BUCKET);
    }

    /** Whether the value is a descriptor, also an older one without {@code _descriptor}. */
    public static boolean isDescriptor(@Nullable Object value) {
        return value instanceof ContentDescriptor
                || ((value instanceof JsonNode || value instanceof Map) && DescriptorFormat.isDescriptor(tree(value)));
    }

    /** The media type for a file name's extension, or {@code application/octet-stream}. */
    public static String getContentType(String filename) {
        return ContentTypes.ofName(filename).orElse(ContentTypes.BINARY);
    }

    private static JsonNode tree(Object source) {
        if (source instanceof CharSequence text) {
            return StringNode.valueOf(text.toString());
        }
        return source instanceof JsonNode tree ? tree : Json.MAPPER.valueToTree(source);
    }

    private static ContentDescriptor descriptor(JsonNode value) {
        return ContentDescriptor.of(
                value.isString() ? Json.object().put("type", "file").set("storage_ref", value) : value);
    }

    private static Map<String, Object> replaced(
            Map<String, ?> values, String[] fields, Function<Object, Object> replacement) {
        Map<String, Object> result = new LinkedHashMap<>(values);
        for (String field : fields) {
            result.computeIfPresent(field, (name, value) -> replacement.apply(value));
        }
        return result;
    }

    /**
     * Where an object is.
     *
     * @param bucket its bucket
     * @param key its path within the bucket
     */
    public record Location(String bucket, String key) {

        /** As {@code minio://bucket/key}. */
        public String reference() {
            return "minio://" + bucket + "/" + key;
        }
    }

    /** The settings of a resolver. */
    public static final class Builder {

        private final ObjectStore store;
        private String bucket = DEFAULT_BUCKET;
        private Set<String> allowedBuckets = Set.of();
        private int threshold = 16_384;

        private Builder(ObjectStore store) {
            this.store = store;
        }

        /** The bucket that content is stored in: {@code workflow} by default. */
        public Builder bucket(String name) {
            this.bucket = name;
            return this;
        }

        /** Further buckets that references may read. */
        public Builder allowedBuckets(Collection<String> names) {
            this.allowedBuckets = Set.copyOf(names);
            return this;
        }

        /** The longest text that stays inline, in UTF-8 bytes: 16,384 by default. */
        public Builder threshold(int bytes) {
            this.threshold = bytes;
            return this;
        }

        /** The resolver. */
        public ContentResolver build() {
            return new ContentResolver(this);
        }
    }
}
