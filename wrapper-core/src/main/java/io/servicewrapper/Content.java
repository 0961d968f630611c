package io.servicewrapper;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.content.ContentTypes;
import io.servicewrapper.internal.content.TextDecoder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A file that an operation takes or gives. It is lazy: nothing is read until a stream is opened, and each stream starts
 * at the first byte. Streams of an input that a handler leaves open are closed after the step.
 *
 * <p>Reading stored content throws an {@link OperationException} with {@code CONTENT_NOT_FOUND} or
 * {@code CONTENT_CORRUPT}. Let it pass, and the step fails with that code.
 */
public final class Content {

    /** Opens the bytes of a {@link Content}. The wrapper closes each stream that it opens. */
    @FunctionalInterface
    public interface Source {

        /** A new stream at the first byte. */
        InputStream open() throws IOException;
    }

    /** What is known about the bytes, so that they need not be copied or stored again. */
    record Backing(long size, boolean repeatable, @Nullable ContentDescriptor stored, boolean madeOfText) {
        Backing(long size, boolean repeatable) {
            this(size, repeatable, null, false);
        }
    }

    private static final long UNKNOWN = -1;

    private final Source source;
    private final Backing backing;
    private final @Nullable String filename;
    private final @Nullable String contentType;

    Content(Source source, Backing backing, @Nullable String filename, @Nullable String contentType) {
        this.source = source;
        this.backing = backing;
        this.filename = filename;
        this.contentType = contentType;
    }

    /** These bytes, which must not change afterwards. */
    public static Content of(byte[] bytes) {
        return new Content(() -> new ByteArrayInputStream(bytes), new Backing(bytes.length, true), null, null);
    }

    /** This text, as UTF-8. */
    public static Content of(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return new Content(
                () -> new ByteArrayInputStream(bytes), new Backing(bytes.length, true, null, true), null, null);
    }

    /**
     * This file, under its own name. It is read after the handler has returned, so it must still be there then. It is
     * not deleted.
     */
    public static Content of(Path file) {
        Path name = file.getFileName();
        return new Content(
                () -> Files.newInputStream(file),
                new Backing(UNKNOWN, true),
                name == null ? null : name.toString(),
                null);
    }

    /** {@code size} bytes, from a source that gives the same ones each time. It may be opened several times. */
    public static Content of(Source source, long size) {
        return new Content(source, new Backing(size, true), null, null);
    }

    /**
     * Bytes of unknown length, from a source that may work only once, such as a download. To store them, the wrapper
     * opens it once and copies them to a temporary file. Nothing else should read such content first.
     */
    public static Content from(Source source) {
        return new Content(source, new Backing(UNKNOWN, false), null, null);
    }

    /** The same bytes under another name. A name is only ever metadata, so it may hold any text. */
    public Content withFilename(@Nullable String name) {
        return new Content(source, backing, name, contentType);
    }

    /** The same bytes with another media type. With none, it comes from the name's extension, or else from the bytes. */
    public Content withContentType(@Nullable String type) {
        return new Content(source, backing, filename, type);
    }

    /** The name, if it has one. */
    public Optional<String> filename() {
        return Optional.ofNullable(filename);
    }

    /** The media type, if it was given or the name's extension tells it. */
    public Optional<String> contentType() {
        return Optional.ofNullable(contentType).or(() -> filename().flatMap(ContentTypes::ofName));
    }

    /** The length in bytes, if it is known without reading. */
    public OptionalLong size() {
        return backing.size() < 0 ? OptionalLong.empty() : OptionalLong.of(backing.size());
    }

    /**
     * Opens a stream at the first byte. The caller closes it.
     *
     * @throws UncheckedIOException if its source cannot be opened
     */
    public InputStream openStream() {
        try {
            return source.open();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Reads all the bytes into memory, with no limit on their size. For a large file, use {@link #openStream}. */
    public byte[] bytes() {
        try (InputStream in = source.open()) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Reads all of it as text: by its byte-order mark, else by the {@code charset} of its media type, else as UTF-8.
     *
     * @throws OperationException with {@code INVALID_INPUT} if it is no such text
     */
    public String text() {
        try {
            return TextDecoder.decode(bytes(), contentType);
        } catch (CharacterCodingException e) {
            throw new OperationException(
                    400,
                    "INVALID_INPUT",
                    this + " is not text in UTF-8, or in the charset of its content_type. Take it as a file instead");
        }
    }

    Backing backing() {
        return backing;
    }

    @Override
    public String toString() {
        ContentDescriptor stored = backing.stored();
        return "The content "
                + filename()
                        .or(() -> stored == null ? Optional.empty() : stored.storageRef())
                        .orElse("with no name");
    }
}
