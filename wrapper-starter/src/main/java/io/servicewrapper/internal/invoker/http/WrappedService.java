package io.servicewrapper.internal.invoker.http;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.SetupException;
import java.util.Set;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.Environment;

/** Where HTTP mode sends its calls: to {@code baseUrl}, else to this application's own web server. */
public final class WrappedService {
    private final @Nullable BaseUrl configured;
    private final Environment environment;
    private volatile @Nullable BaseUrl own;

    public WrappedService(@Nullable String baseUrl, Environment environment) {
        this.configured = baseUrl == null || baseUrl.isBlank() ? null : parse(baseUrl);
        this.environment = environment;
    }

    /** The address. The application's own is looked up at the first call, since a random port is not known before. */
    BaseUrl url(String caller) {
        BaseUrl url = configured != null ? configured : own;
        if (url == null) {
            url = ownUrl(caller);
            own = url;
        }
        return url;
    }

    boolean inAnotherProcess() {
        return configured != null && !configured.isLocal(ownPort());
    }

    private int ownPort() {
        return environment.getProperty("local.server.port", Integer.class, -1);
    }

    private BaseUrl ownUrl(String caller) {
        int port = ownPort();
        if (port <= 0) {
            throw ErrorCode.CONNECTION_FAILED
                    .exception(
                            "The " + caller
                                    + " calls this application's own web server, but none is running. Start one, or set service.execution.baseUrl.")
                    .withoutEffect();
        }
        boolean hasKeys = Stream.of("bundle", "key-store", "certificate")
                .anyMatch(key -> environment.containsProperty("server.ssl." + key));
        String address = environment.getProperty("server.address", "");
        String path = "/" + environment.getProperty("server.servlet.context-path", "") + "/"
                + environment.getProperty("spring.mvc.servlet.path", "");
        return new BaseUrl(new HttpUrl.Builder()
                .scheme(environment.getProperty("server.ssl.enabled", Boolean.class, hasKeys) ? "https" : "http")
                .host(Set.of("", "0.0.0.0", "::").contains(address) ? "localhost" : address)
                .port(port)
                .encodedPath(path.replaceAll("/+", "/"))
                .build());
    }

    private static BaseUrl parse(String baseUrl) {
        HttpUrl url = HttpUrl.parse(baseUrl);
        if (url == null) {
            // The value is not shown, since it may hold a password.
            throw new SetupException("service.execution.baseUrl is not an http:// or https:// address."
                    + " Write it like http://localhost:3000.");
        }
        return new BaseUrl(url);
    }
}
