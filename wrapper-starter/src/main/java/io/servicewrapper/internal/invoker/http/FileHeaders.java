package io.servicewrapper.internal.invoker.http;

import io.servicewrapper.Content;
import io.servicewrapper.internal.content.ContentTypes;
import io.servicewrapper.internal.failure.Failure;
import java.net.URLDecoder;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.MediaType;
import org.jspecify.annotations.Nullable;

/** Reads and writes a file's name and type in headers. Both are users' text, and can never add a header. */
public final class FileHeaders {
    /** With every byte percent-encoded, a name of this size still fits a web server's 8 KB of headers. */
    private static final int MAX_NAME_BYTES = 1500;

    private static final Pattern PARAMETER =
            Pattern.compile("(?:^|;)\\s*+([\\w*-]++)\\s*+=\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^;]*+))");
    private static final Pattern EXTENDED = Pattern.compile("([\\w-]+)'[^']*'(.+)");

    private FileHeaders() {}

    /** The name in a {@code Content-Disposition}: {@code filename*} if it can be read, else {@code filename}. */
    static Optional<String> filename(String disposition) {
        return parameter(disposition, "filename*")
                .flatMap(FileHeaders::extended)
                .or(() -> parameter(disposition, "filename"))
                .filter(name -> !name.isEmpty());
    }

    /** The name of an uploaded file, with the escapes of browsers undone. */
    public static Optional<String> uploadedName(String disposition) {
        return filename(disposition)
                .map(name -> name.replace("%22", "\"").replace("%0D", "\r").replace("%0A", "\n"));
    }

    /** The disposition of a form's part: raw UTF-8, escaped as browsers do it. */
    static String formData(String field, @Nullable String filename) {
        return "form-data; name=" + quoted(field) + (filename == null ? "" : "; filename=" + quoted(filename));
    }

    /** The disposition of a download (RFC 6266): the name in ASCII, and in full where that differs. */
    public static String attachment(String filename) {
        String name = Failure.cut(filename, MAX_NAME_BYTES);
        String ascii = name.replaceAll("[^ -~]|[\"\\\\%]", "_");
        String header = "attachment; filename=\"" + ascii + "\"";
        return ascii.equals(name)
                ? header
                : header + "; filename*=UTF-8''"
                        + PercentEncoding.component(name).replace("*", "%2A");
    }

    /** The file's media type if it can stand in a header, else that of plain bytes. */
    public static String contentType(Content file) {
        return file.contentType()
                .filter(type -> type.matches("[ -~&&[^*]]{1,255}") && MediaType.parse(type) != null)
                .orElse(ContentTypes.BINARY);
    }

    private static String quoted(String text) {
        return '"'
                + text.replace("\\", "\\\\")
                        .replace("\"", "%22")
                        .replace("\r", "%0D")
                        .replace("\n", "%0A")
                + '"';
    }

    private static Optional<String> parameter(String header, String name) {
        return PARAMETER
                .matcher(header)
                .results()
                .filter(match -> match.group(1).equalsIgnoreCase(name))
                .findFirst()
                .map(match -> match.group(2) == null
                        ? match.group(3).strip()
                        : match.group(2).replaceAll("\\\\([\"\\\\])", "$1"));
    }

    private static Optional<String> extended(String value) {
        Matcher parts = EXTENDED.matcher(value);
        try {
            return parts.matches()
                    ? Optional.of(
                            URLDecoder.decode(parts.group(2).replace("+", "%2B"), Charset.forName(parts.group(1))))
                    : Optional.empty();
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }
}
