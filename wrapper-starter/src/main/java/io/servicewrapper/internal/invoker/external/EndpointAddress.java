package io.servicewrapper.internal.invoker.external;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URL;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.Credentials;
import okhttp3.HttpUrl;

/**
 * An {@code endpoint}, split so that nothing after the host can change it.
 *
 * @param origin the scheme, any user and password, the host and the port; {@code ws} counts as {@code http}
 * @param target the path and the query, with each {@code {field}} as it was written
 */
public record EndpointAddress(HttpUrl origin, String target) {

    private static final Pattern URL = Pattern.compile("(?i)(http|ws)(s?://[^/?#\\\\{}\\s]+)([/?][^#]*)?(#.*)?");
    private static final Pattern UNENCODED = Pattern.compile("(?:[^%]|%(?!\\p{XDigit}{2}))++");
    private static final Pattern IN_QUERY_VALUE = Pattern.compile("\\?(.*&)?[^&=]*=[^&]*\\z");

    /**
     * Reads the URL under the key. Its password, and what variables put in its query, are secrets.
     *
     * @param scheme {@code http} or {@code ws}; each stands for its secure form too
     */
    public static EndpointAddress read(ExternalSpec spec, String key, String scheme) {
        String written = spec.written(key).stringValue("");
        String text = spec.text(key, (value, before) -> variable(spec.secrets(), value, before));
        Matcher parts = URL.matcher(requireNonNullElse(text, "").strip());
        HttpUrl origin = parts.matches() && parts.group(1).equalsIgnoreCase(scheme)
                ? HttpUrl.parse("http" + parts.group(2))
                : null;
        if (written.contains("$.")) {
            spec.fault(key, "cannot hold a path. Write {field} after the host to put an input there.");
        }
        if (origin == null) {
            spec.faultOnce(
                    key,
                    "must be a URL that starts with " + scheme + ":// or " + scheme
                            + "s://, with a host that no input is part of.");
            return new EndpointAddress(HttpUrl.get("http://invalid"), "/");
        }
        if (!origin.username().isEmpty() || !origin.password().isEmpty()) {
            spec.secrets().add(origin.password().isEmpty() ? origin.username() : origin.password());
            spec.secrets().add(Credentials.basic(origin.username(), origin.password(), UTF_8));
        }
        String target = requireNonNullElse(parts.group(3), "");
        return new EndpointAddress(origin, target.startsWith("/") ? target : "/" + target);
    }

    /** Only the host and the port: a webhook's path is as secret as a query. */
    @Override
    public String toString() {
        return (origin.host().contains(":") ? "[" + origin.host() + "]" : origin.host()) + ":" + origin.port();
    }

    private static String variable(OperationSecrets secrets, String value, String before) {
        if (IN_QUERY_VALUE.matcher(before).find()) {
            // A key may hold "+" or "&". What is percent-encoded already stays as it is.
            String encoded = UNENCODED
                    .matcher(value)
                    .replaceAll(run -> URLEncoder.encode(run.group(), UTF_8).replace("+", "%20"));
            List.of(value, encoded, URLDecoder.decode(encoded, UTF_8)).forEach(secrets::add);
            return encoded;
        }
        if (before.contains("?") || value.contains("?")) {
            String query = before.contains("?") ? value : value.substring(value.indexOf('?') + 1);
            for (String parameter : query.split("&", -1)) {
                String secret = parameter.substring(parameter.indexOf('=') + 1);
                secrets.add(secret);
                secrets.add(URLDecoder.decode(secret.replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8));
            }
        }
        return value;
    }
}
