package io.servicewrapper.internal.invoker.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import okhttp3.Credentials;
import okhttp3.HttpUrl;
import okhttp3.Request;

/** The address that endpoints are appended to. A user and a password in it are sent as Basic authentication. */
final class BaseUrl {
    private final HttpUrl url;
    private final String path;

    BaseUrl(HttpUrl url) {
        this.url = url;
        this.path = url.encodedPath().replaceAll("/+$", "");
    }

    /** Starts a request. Whatever the target, a path with an optional query, the host stays the same. */
    Request.Builder request(String target) {
        String[] parts = target.split("\\?", 2);
        String query = Stream.of(url.encodedQuery(), parts.length > 1 ? parts[1] : null)
                .filter(part -> part != null && !part.isEmpty())
                .collect(Collectors.joining("&"));
        Request.Builder request = new Request.Builder()
                .url(url.newBuilder()
                        .username("")
                        .password("")
                        .encodedPath(path + parts[0])
                        .encodedQuery(query.isEmpty() ? null : query)
                        .build());
        if (!url.username().isEmpty() || !url.password().isEmpty()) {
            request.header("Authorization", Credentials.basic(url.username(), url.password(), UTF_8));
        }
        return request;
    }

    /** Whether this is that port of this machine. */
    boolean isLocal(int port) {
        return url.port() == port
                && Set.of("localhost", "127.0.0.1", "::1", "0.0.0.0").contains(url.host());
    }

    /** Shows neither credentials nor the query. */
    @Override
    public String toString() {
        String host = url.host().contains(":") ? "[" + url.host() + "]" : url.host();
        return url.scheme() + "://" + host + ":" + url.port() + path;
    }
}
