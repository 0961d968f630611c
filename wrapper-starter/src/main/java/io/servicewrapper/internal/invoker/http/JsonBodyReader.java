package io.servicewrapper.internal.invoker.http;

import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.databind.JsonNode;

/** Reads the body of a request or a reply as JSON, within the limits. */
public final class JsonBodyReader {
    private JsonBodyReader() {}

    /**
     * Reads the bytes, and stops as soon as there are too many.
     *
     * @param announced the length that the sender gave, or -1
     */
    public static byte[] bounded(InputStream body, long announced, RunLimits limits, String what) throws IOException {
        if (announced <= limits.inputBytes()) {
            byte[] bytes = body.readNBytes(limits.inputBytes());
            if (body.read() < 0) {
                return bytes;
            }
        }
        throw limits.inputTooLarge(what);
    }

    /**
     * The value, which is {@code {}} for a blank body. A byte-order mark wins over the declared charset.
     *
     * @throws JacksonException if the body is not JSON
     */
    public static JsonNode parse(byte[] bytes, @Nullable Charset declared, RunLimits limits, String what) {
        // Jackson tells the Unicode encodings apart by itself.
        boolean unicode = declared == null || declared.name().startsWith("UTF-") || hasByteOrderMark(bytes);
        try {
            JsonNode value = isBlank(bytes)
                    ? Json.object()
                    : unicode ? Json.read(bytes) : Json.read(new String(bytes, declared));
            if (Json.deeperThan(value, limits.jsonDepth())) {
                throw limits.jsonTooDeep(what);
            }
            return value;
        } catch (StreamConstraintsException e) {
            throw String.valueOf(e.getMessage()).contains("nesting depth") ? limits.jsonTooDeep(what) : e;
        }
    }

    /** Where parsing failed, to append to a message. Jackson's own message would quote the body. */
    public static String place(JacksonException failure) {
        TokenStreamLocation at = failure.getLocation();
        return at == null || at.getLineNr() < 1 ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
    }

    private static boolean hasByteOrderMark(byte[] bytes) {
        return bytes.length > 0 && (bytes[0] == (byte) 0xEF || bytes[0] == (byte) 0xFE || bytes[0] == (byte) 0xFF);
    }

    private static boolean isBlank(byte[] bytes) {
        int start = !hasByteOrderMark(bytes) ? 0 : bytes[0] == (byte) 0xEF ? 3 : 2;
        for (int n = start; n < bytes.length; n++) {
            if (bytes[n] != 0 && !Character.isWhitespace(bytes[n])) {
                return false;
            }
        }
        return true;
    }
}
