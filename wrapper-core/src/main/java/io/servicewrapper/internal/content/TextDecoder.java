package io.servicewrapper.internal.content;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Decodes stored text strictly, so that no character is silently replaced. */
public final class TextDecoder {

    private static final Pattern CHARSET = Pattern.compile("(?i);\\s*charset=\"?([a-z0-9][\\w.:+-]*)");

    private TextDecoder() {}

    public static String decode(byte[] bytes, @Nullable String contentType) throws CharacterCodingException {
        if (startsWith(bytes, 0xEF, 0xBB, 0xBF)) {
            return strictly(ByteBuffer.wrap(bytes, 3, bytes.length - 3), UTF_8);
        }
        if (startsWith(bytes, 0xFF, 0xFE) || startsWith(bytes, 0xFE, 0xFF)) {
            return strictly(ByteBuffer.wrap(bytes), StandardCharsets.UTF_16);
        }
        return strictly(ByteBuffer.wrap(bytes), charset(contentType));
    }

    private static Charset charset(@Nullable String contentType) {
        Matcher declared = CHARSET.matcher(requireNonNullElse(contentType, ""));
        return declared.find() && Charset.isSupported(declared.group(1)) ? Charset.forName(declared.group(1)) : UTF_8;
    }

    /** The media type, with UTF-8 in the place of any other charset that it names. */
    public static String withUtf8(String contentType) {
        Matcher declared = CHARSET.matcher(contentType);
        return declared.find() && !declared.group(1).equalsIgnoreCase("utf-8")
                ? contentType.substring(0, declared.start(1)) + "utf-8" + contentType.substring(declared.end(1))
                : contentType;
    }

    /** The text, if the bytes are exactly its UTF-8 and the charset of the media type reads them alike. */
    public static Optional<String> utf8(byte[] bytes, String contentType) {
        try {
            return Optional.of(strictly(ByteBuffer.wrap(bytes), UTF_8))
                    .filter(text -> text.equals(new String(bytes, charset(contentType))));
        } catch (CharacterCodingException e) {
            return Optional.empty();
        }
    }

    private static String strictly(ByteBuffer bytes, Charset charset) throws CharacterCodingException {
        return charset.newDecoder().decode(bytes).toString();
    }

    private static boolean startsWith(byte[] bytes, int... mark) {
        return bytes.length >= mark.length
                && IntStream.range(0, mark.length).allMatch(i -> (bytes[i] & 0xFF) == mark[i]);
    }
}
