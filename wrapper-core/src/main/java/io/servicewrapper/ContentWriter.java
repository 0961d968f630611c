package io.servicewrapper;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.content.ContentTypes;
import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.content.StepFileScope;
import io.servicewrapper.internal.content.TextDecoder;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.spi.ObjectStore;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Optional;
import tools.jackson.databind.node.ObjectNode;

/** Stores content under its fingerprint. The key needs the hash, so the bytes are read once for it and once to upload. */
final class ContentWriter {

    private static final int BUFFER_BYTES = 1 << 16;

    private record Measure(long size, String fingerprint, String sniffedType) {}

    private final ObjectStore store;
    private final String bucket;

    ContentWriter(ObjectStore store, String bucket) {
        this.store = store;
        this.bucket = bucket;
    }

    ContentDescriptor store(Content content) {
        ContentDescriptor stored = content.backing().stored();
        if (stored != null && stored.fingerprint().isPresent() && stored.size().isPresent()) {
            ObjectNode same = Json.shallowCopy(stored.toJson()).without(DescriptorFormat.OFFLOADED);
            content.filename().ifPresent(name -> same.put("filename", name));
            content.contentType().ifPresent(type -> same.put("content_type", type));
            return ContentDescriptor.of(same);
        }
        try {
            return content.backing().repeatable()
                    ? upload(content, measure(content, OutputStream.nullOutputStream()), content)
                    : spooled(content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private ContentDescriptor spooled(Content content) throws IOException {
        Path spool = Files.createTempFile("wrapper-content", null);
        try {
            Measure measure;
            // A channel would leave each thread with a direct buffer as large as its largest write.
            try (OutputStream out = new FileOutputStream(spool.toFile())) {
                measure = measure(content, out);
            }
            return upload(content, measure, Content.of(spool));
        } finally {
            Files.deleteIfExists(spool);
        }
    }

    private static Measure measure(Content content, OutputStream copy) throws IOException {
        MessageDigest digest = StableHash.sha256();
        OutputStream out = new DigestOutputStream(copy, digest);
        try (InputStream in = content.openStream()) {
            byte[] head = in.readNBytes(ContentTypes.HEAD_BYTES);
            out.write(head);
            long size = head.length;
            byte[] buffer = new byte[BUFFER_BYTES];
            for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) {
                out.write(buffer, 0, read);
                size += read;
            }
            return new Measure(
                    size,
                    HexFormat.of().formatHex(digest.digest()),
                    content.contentType().orElseGet(() -> ContentTypes.ofBytes(head)));
        }
    }

    private ContentDescriptor upload(Content content, Measure measure, Content bytes) throws IOException {
        String type = measure.sniffedType();
        String extension = ContentTypes.extensionFor(content.filename().orElse(null), type);
        String key = StepFileScope.folder() + measure.fingerprint() + extension;
        try (InputStream in = bytes.openStream()) {
            // A type is the user's text, and the store puts it in a header.
            store.put(
                    bucket,
                    key,
                    in,
                    measure.size(),
                    type.matches("[\\w.+-]+/[\\w.+-]+(; ?[\\w-]+=[\\w.+-]+)*") ? type : ContentTypes.BINARY);
        }
        return ContentDescriptor.of(Json.object()
                .put("type", "file")
                .put("storage_ref", new ContentResolver.Location(bucket, key).reference())
                .setAll(describe(content, measure)));
    }

    /** The content as an inline descriptor, if it is text. It is read whole, so it must be small. */
    static Optional<ContentDescriptor> inlineIfText(Content content) {
        byte[] bytes = content.bytes();
        String type = content.contentType()
                .orElseGet(() -> content.backing().madeOfText() || bytes.length == 0
                        ? ContentTypes.TEXT
                        : ContentTypes.ofBytes(bytes));
        return type.matches("text/.*|.*(json|xml|yaml).*")
                ? TextDecoder.utf8(bytes, type).map(text -> inline(content.withContentType(type), text))
                : Optional.empty();
    }

    /** What a stored file's descriptor would say, but for where it is. The bytes stream by, and are not kept. */
    static ContentDescriptor metadata(Content content) {
        try {
            Measure measure = measure(content, OutputStream.nullOutputStream());
            return ContentDescriptor.withoutBytes(describe(content, measure));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static ObjectNode describe(Content content, Measure measure) {
        return Json.object()
                .put(
                        "filename",
                        content.filename()
                                .orElseGet(() -> "content" + ContentTypes.extensionFor(null, measure.sniffedType())))
                .put("content_type", measure.sniffedType())
                .put("size", measure.size())
                .put("fingerprint", measure.fingerprint());
    }

    static ContentDescriptor inline(Content content, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return ContentDescriptor.of(Json.object()
                .put("type", "inline")
                .put("content", text)
                .put("encoding", "utf-8")
                .put("filename", content.filename().orElse("content.txt"))
                .put(
                        "content_type",
                        content.contentType().map(TextDecoder::withUtf8).orElse(ContentTypes.TEXT))
                .put("size", bytes.length)
                .put("fingerprint", HexFormat.of().formatHex(StableHash.sha256().digest(bytes))));
    }
}
