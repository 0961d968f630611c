package io.servicewrapper.internal.invoker.http;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import okhttp3.Response;

/** Names where a redirect leads, without the parts of an address that may be secret. */
public final class RedirectLocation {
    private static final String HIDDEN = "[REDACTED]";
    private static final int SHORTEST_SECRET = 4;

    private RedirectLocation() {}

    /**
     * The words that follow a status in a message, or nothing if the reply is no redirect with a {@code Location}. The
     * user, the query and the fragment are left out. So is each segment that repeats a part of the request which the
     * message does not show anyway, such as an input or a webhook's path.
     *
     * @param callee what the message says of the request
     */
    public static String describe(Response reply, String callee, UnaryOperator<String> mask) {
        String location = reply.code() / 100 == 3 ? reply.header("Location") : null;
        if (location == null) {
            return "";
        }
        HttpUrl asked = reply.request().url();
        HttpUrl target = asked.resolve(location);
        return " (a redirect to "
                + (target == null ? "an address that is not HTTP" : shown(target, asked, callee, mask))
                + ", which is not followed)";
    }

    private static String shown(HttpUrl target, HttpUrl asked, String callee, UnaryOperator<String> mask) {
        List<String> unsaid = Stream.concat(
                        asked.pathSegments().stream(),
                        IntStream.range(0, asked.querySize())
                                .mapToObj(i -> requireNonNullElse(asked.queryParameterValue(i), "")))
                .filter(part -> part.length() >= SHORTEST_SECRET && !callee.contains(part))
                .toList();
        StringBuilder shown = new StringBuilder(target.scheme() + "://");
        shown.append(target.host().contains(":") ? "[" + target.host() + "]" : target.host());
        if (target.port() != HttpUrl.defaultPort(target.scheme())) {
            shown.append(':').append(target.port());
        }
        for (int i = 0; i < target.pathSize(); i++) {
            String segment = target.pathSegments().get(i);
            boolean secret = unsaid.stream().anyMatch(segment::contains)
                    || !mask.apply(segment).equals(segment);
            // A parameter after a semicolon is often a session's id.
            shown.append('/')
                    .append(
                            secret
                                    ? HIDDEN
                                    : target.encodedPathSegments().get(i).replaceFirst(";.*", ""));
        }
        return mask.apply(shown.toString());
    }
}
