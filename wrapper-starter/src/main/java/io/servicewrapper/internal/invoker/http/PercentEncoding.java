package io.servicewrapper.internal.invoker.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keeps users' text from being read as part of a URL or of a header's syntax. */
public final class PercentEncoding {
    private static final Pattern UNFIT_FOR_HEADER = Pattern.compile("[^ -~]+|^ | \\z");
    private static final Pattern ENCODED_IN_HEADER = Pattern.compile("(?:%[0189A-F][0-9A-F]|%7F)++|^%20|%20\\z");

    private PercentEncoding() {}

    /** One path segment, or one name or value of a query. */
    public static String component(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    /** Encodes all outside printable ASCII, and a space at either end, which HTTP would drop. */
    static String header(String text) {
        return UNFIT_FOR_HEADER.matcher(text).replaceAll(match -> component(match.group()));
    }

    /** Undoes {@link #header}, and leaves any other percent sign alone. */
    public static String fromHeader(String text) {
        return ENCODED_IN_HEADER
                .matcher(text)
                .replaceAll(match -> Matcher.quoteReplacement(URLDecoder.decode(match.group(), UTF_8)));
    }
}
