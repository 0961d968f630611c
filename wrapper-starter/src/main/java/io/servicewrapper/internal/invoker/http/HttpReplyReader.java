package io.servicewrapper.internal.invoker.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.content.TextDecoder;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.zip.Inflater;
import okhttp3.MediaType;
import okhttp3.Response;
import okio.BufferedSource;
import okio.InflaterSource;
import okio.Okio;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.StringNode;

/** Reads an HTTP reply as an output or as a failure. */
final class HttpReplyReader {
    private static final int MAX_ERROR_BYTES = 1 << 20;
    private static final Pattern COMPRESSED = Pattern.compile("gzip|deflate|compress|zstd|\\bbr\\b");

    private final RunLimits limits;
    private final UnaryOperator<JsonNode> mask;

    HttpReplyReader(RunLimits limits, UnaryOperator<JsonNode> mask) {
        this.mask = mask;
        this.limits = limits;
    }

    /**
     * The output that a 2xx reply stands for.
     *
     * @param fileField the output field that takes a reply that is a file, if there is one
     * @param takesText whether plain text that is no JSON gives {@code {"text": ...}}
     * @throws FailureException for any other reply
     */
    JsonNode output(Response reply, String callee, @Nullable String fileField, boolean takesText) throws IOException {
        String what = "The reply of " + callee;
        try (BufferedSource source = decoded(reply, what)) {
            InputStream body = source.inputStream();
            if (!reply.isSuccessful()) {
                JsonNode error = mask.apply(error(reply, body.readNBytes(MAX_ERROR_BYTES)));
                String redirect = RedirectLocation.describe(
                        reply,
                        callee,
                        text -> mask.apply(StringNode.valueOf(text)).stringValue());
                Failure failure = new ErrorBody(error, hasType(reply, "application", "problem+json"))
                        .failure(reply.code(), what, redirect);
                throw RetryAfterHeader.applyTo(failure, reply.headers());
            }
            if (fileField != null && FileReplyReader.isFile(reply, source, limits)) {
                return Json.object().putPOJO(fileField, FileReplyReader.take(reply, body));
            }
            byte[] bytes = JsonBodyReader.bounded(body, reply.body().contentLength(), limits, what);
            try {
                return JsonBodyReader.parse(bytes, charset(reply), limits, what);
            } catch (JacksonException e) {
                if (takesText && hasType(reply, "text", "plain")) {
                    return text(reply, bytes, what);
                }
                throw e;
            }
        } catch (JacksonException e) {
            String type = reply.header("Content-Type", "no content type");
            throw ErrorCode.INVALID_OUTPUT.exception(
                    "Invalid output of " + callee,
                    List.of(new DocumentFault("", "the reply (" + type + ") is not JSON" + JsonBodyReader.place(e))));
        }
    }

    private static JsonNode text(Response reply, byte[] bytes, String what) {
        try {
            return Json.object().put("text", TextDecoder.decode(bytes, reply.header("Content-Type")));
        } catch (CharacterCodingException e) {
            throw ErrorCode.INVALID_OUTPUT.exception(
                    what + " is no valid text. Have the server send UTF-8, or name its charset in Content-Type");
        }
    }

    private static boolean hasType(Response reply, String type, String subtype) {
        MediaType given = reply.body().contentType();
        return given != null && given.type().equals(type) && given.subtype().equals(subtype);
    }

    private JsonNode error(Response reply, byte[] bytes) {
        Charset charset = charset(reply);
        try {
            return JsonBodyReader.parse(bytes, charset, limits, "The reply");
        } catch (JacksonException | FailureException e) {
            MediaType type = reply.body().contentType();
            boolean plainText = type != null && type.subtype().equals("plain");
            return plainText
                    ? StringNode.valueOf(new String(bytes, requireNonNullElse(charset, UTF_8)))
                    : MissingNode.getInstance();
        }
    }

    static BufferedSource decoded(Response reply, String what) throws IOException {
        BufferedSource source = reply.body().source();
        String encoding =
                requireNonNullElse(reply.header("Content-Encoding"), "").toLowerCase(Locale.ROOT);
        if (!COMPRESSED.matcher(encoding).find() || source.exhausted()) {
            return source;
        }
        if (encoding.equals("gzip") || encoding.equals("x-gzip")) {
            // A body may have several members. Okio refuses those, and the JDK takes a broken one for the end.
            return Okio.buffer(Okio.source(GzipCompressorInputStream.builder()
                    .setDecompressConcatenated(true)
                    .setInputStream(source.inputStream())
                    .get()));
        }
        if (encoding.equals("deflate")) {
            // Servers disagree on whether a zlib header comes first.
            boolean bare = (source.peek().readByte() & 0x0F) != 8;
            return Okio.buffer(new InflaterSource(source, new Inflater(bare)));
        }
        if (reply.isSuccessful()) {
            throw ErrorCode.INVALID_OUTPUT.exception(what + " is compressed with " + encoding
                    + ", which was not asked for. Have the server send gzip, or no compression");
        }
        return source;
    }

    private static @Nullable Charset charset(Response reply) {
        MediaType type = reply.body().contentType();
        return type == null ? null : type.charset();
    }
}
