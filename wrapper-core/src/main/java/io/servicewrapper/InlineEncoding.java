package io.servicewrapper;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@code encoding} of an inline descriptor. */
final class InlineEncoding {
    private static final Logger log = LoggerFactory.getLogger(InlineEncoding.class);
    private static final Set<String> TEXT = Set.of("", "utf-8", "utf8");
    private static final int MAX_WARNINGS = 100;
    private static final Set<String> WARNED = ConcurrentHashMap.newKeySet();

    private InlineEncoding() {}

    /** The bytes of the content. An unknown encoding is read as text, with one warning for each name. */
    static byte[] decode(String content, String encoding) {
        String name = encoding.toLowerCase(Locale.ROOT);
        try {
            return switch (name) {
                case "base64" -> Base64.getMimeDecoder().decode(content);
                case "hex" -> HexFormat.of().parseHex(content.replaceAll("\\s", ""));
                default -> {
                    warnIfUnknown(name);
                    yield content.getBytes(UTF_8);
                }
            };
        } catch (IllegalArgumentException e) {
            throw new OperationException(
                    422, "CONTENT_CORRUPT", "The inline content says that it is " + name + ", and is not");
        }
    }

    private static void warnIfUnknown(String name) {
        if (TEXT.contains(name)) {
            return;
        }
        // The name is part of a payload, so only what looks like an encoding's name is logged.
        String shown = name.matches("[\\w-]{1,20}") ? name : "?";
        if (WARNED.size() < MAX_WARNINGS && WARNED.add(shown)) {
            log.warn(
                    "An inline descriptor has the unknown encoding \"{}\", so its content is read as plain text."
                            + " Use utf-8, base64 or hex",
                    shown);
        }
    }
}
