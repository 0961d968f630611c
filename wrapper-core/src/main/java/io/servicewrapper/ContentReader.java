package io.servicewrapper;

import io.servicewrapper.internal.content.ContentTypes;
import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.content.StepFileScope;
import io.servicewrapper.internal.content.TextDecoder;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StoredObject;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;

/** Finds the bytes behind references and descriptors, within the buckets that may be read. */
final class ContentReader {

    private final ObjectStore store;
    private final String defaultBucket;
    private final Set<String> buckets;

    ContentReader(ObjectStore store, String defaultBucket, Set<String> buckets) {
        this.store = store;
        this.defaultBucket = defaultBucket;
        this.buckets = buckets;
    }

    /** A reference is checked at once, and read only when a stream is opened. */
    Content content(ContentDescriptor descriptor) {
        Optional<ContentResolver.Location> location = descriptor.storageRef().map(this::allowed);
        Content.Source raw;
        long size;
        if (location.isPresent()) {
            raw = () -> find(location.get(), store::open);
            size = descriptor.size().orElse(-1);
        } else {
            byte[] bytes = InlineEncoding.decode(
                    descriptor.content().orElse(""), descriptor.text("encoding").orElse(""));
            raw = () -> new ByteArrayInputStream(bytes);
            size = bytes.length;
        }
        // The step is looked up now, since the stream may be opened on another thread.
        Optional<StepFileScope> step = StepFileScope.current();
        Content.Source checked = () -> {
            InputStream stream = new CheckedStream(raw.open(), descriptor);
            step.ifPresent(files -> files.closeAfterStep(stream));
            return stream;
        };
        String filename = descriptor
                .filename()
                .or(() -> location.map(ContentReader::lastSegment))
                .orElse(null);
        // Inline text is UTF-8 here, whatever it was where its type was written.
        boolean text = DescriptorFormat.isInlineText(descriptor.toJson());
        return new Content(
                checked,
                new Content.Backing(size, true, location.isPresent() ? descriptor : null, text),
                filename,
                descriptor
                        .contentType()
                        .map(type -> text ? TextDecoder.withUtf8(type) : type)
                        .orElse(null));
    }

    /** Completes a stored file's descriptor from what the store says, without a download. */
    ContentDescriptor describe(ContentDescriptor given, String reference) {
        ContentResolver.Location location = allowed(reference);
        StoredObject object = find(location, store::stat);
        String filename = given.filename().orElse(lastSegment(location));
        String type = given.contentType()
                .or(() ->
                        Optional.ofNullable(object.contentType()).filter(stored -> !stored.equals(ContentTypes.BINARY)))
                .or(() -> ContentTypes.ofName(filename))
                .orElse(ContentTypes.BINARY);
        return ContentDescriptor.of(Json.shallowCopy(given.toJson())
                .put("filename", filename)
                .put("content_type", type)
                .put("size", object.size()));
    }

    private static <T> T find(ContentResolver.Location location, BiFunction<String, String, Optional<T>> lookUp) {
        try {
            return lookUp.apply(location.bucket(), location.key()).orElseThrow(() -> notFound(location));
        } catch (IllegalArgumentException e) {
            throw forbidden("The store refuses " + location.reference() + ": " + e.getMessage());
        }
    }

    ContentResolver.Location allowed(String reference) {
        ContentResolver.Location location = parse(reference, defaultBucket);
        if (!buckets.contains(location.bucket())) {
            throw forbidden(
                    reference + " is in a bucket that may not be read. List it in wrapper.content.allowed-buckets");
        }
        return location;
    }

    static ContentResolver.Location parse(String reference, String defaultBucket) {
        if (!DescriptorFormat.isReference(reference)) {
            throw forbidden(reference + " is no reference. Write minio://bucket/path or internal://storage/path");
        }
        String[] parts = reference.substring(reference.indexOf("//") + 2).split("/", 2);
        if (parts.length < 2
                || JsonSizeEstimator.utf8(parts[1]) > 1024
                || !Arrays.stream(parts[1].split("/", -1)).allMatch(ContentReader::plain)) {
            throw forbidden(reference
                    + " must name an object inside its bucket, with no \".\", \"..\", empty or overlong part");
        }
        return new ContentResolver.Location(reference.startsWith("minio:") ? parts[0] : defaultBucket, parts[1]);
    }

    private static boolean plain(String segment) {
        return !segment.isEmpty()
                && !segment.equals(".")
                && !segment.equals("..")
                && segment.chars().noneMatch(c -> c == '\\' || c == 0);
    }

    private static String lastSegment(ContentResolver.Location location) {
        return location.key().substring(location.key().lastIndexOf('/') + 1);
    }

    static OperationException forbidden(String message) {
        return new OperationException(403, "CONTENT_FORBIDDEN", message);
    }

    private static OperationException notFound(ContentResolver.Location location) {
        return new OperationException(
                404,
                "CONTENT_NOT_FOUND",
                "There is no object " + location.reference() + ". Do all services use the same storage?");
    }
}
