package io.servicewrapper.internal.invoker.http;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.Content;
import io.servicewrapper.internal.content.StepFileScope;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.Pattern;
import okhttp3.MediaType;
import okhttp3.Response;
import okio.BufferedSource;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;

/** Tells a 2xx reply that is a file from one that is JSON, and takes the file in. */
final class FileReplyReader {
    private static final int MAX_UNLABELLED_JSON_BYTES = 1 << 20;
    private static final int HEAD_BYTES = 1024;
    private static final Pattern ATTACHMENT = Pattern.compile("(?i)\\s*attachment\\s*(;.*)?");

    /** What frameworks label a body with when nobody has said what it is. */
    private static final Set<String> DEFAULT_TYPES = Set.of("text/plain", "text/html");

    private FileReplyReader() {}

    /** Consumes nothing of the body. */
    static boolean isFile(Response reply, BufferedSource body, RunLimits limits) throws IOException {
        if (reply.code() == 204 || reply.code() == 205) {
            return false;
        }
        String disposition = disposition(reply);
        if (ATTACHMENT.matcher(disposition).matches()) {
            return true;
        }
        MediaType type = reply.body().contentType();
        // Check the media type before the file name: Spring MVC sends some JSON replies as "inline;filename=f.txt".
        if (type != null && (type.subtype().equals("json") || type.subtype().endsWith("+json"))) {
            return !startsAsJson(body);
        }
        boolean labelled = type != null && !DEFAULT_TYPES.contains(type.type() + "/" + type.subtype());
        return labelled || FileHeaders.filename(disposition).isPresent() || !isJsonObject(body, type, limits);
    }

    /** Copies the body to disk while the call's deadline holds, so that only a complete file is ever stored. */
    static Content take(Response reply, InputStream body) throws IOException {
        StepFileScope step = StepFileScope.current().orElseThrow();
        Path spool = Files.createTempFile("wrapper-reply", null);
        step.closeAfterStep(() -> Files.deleteIfExists(spool));
        try (OutputStream out = Files.newOutputStream(spool)) {
            body.transferTo(out);
        }
        return Content.of(spool)
                .withFilename(FileHeaders.filename(disposition(reply)).orElse(null))
                .withContentType(reply.header("Content-Type"));
    }

    private static String disposition(Response reply) {
        return requireNonNullElse(reply.header("Content-Disposition"), "");
    }

    /** Many servers label every reply as JSON. One that starts as JSON and then breaks is a fault, and no file. */
    private static boolean startsAsJson(BufferedSource body) throws IOException {
        byte[] head = body.peek().inputStream().readNBytes(HEAD_BYTES);
        try (JsonParser parser = Json.MAPPER.createParser(head)) {
            parser.nextToken();
            return true;
        } catch (JacksonException e) {
            return false;
        }
    }

    private static boolean isJsonObject(BufferedSource body, @Nullable MediaType type, RunLimits limits)
            throws IOException {
        if (body.request(MAX_UNLABELLED_JSON_BYTES + 1L)) {
            return false;
        }
        try {
            Charset charset = type == null ? null : type.charset();
            return JsonBodyReader.parse(body.peek().readByteArray(), charset, limits, "The reply")
                    .isObject();
        } catch (JacksonException | FailureException e) {
            return false;
        }
    }
}
