package io.servicewrapper.internal.gateway.auth;

import io.servicewrapper.internal.gateway.error.GatewayErrors;
import java.util.Optional;
import org.springframework.http.HttpMethod;
import org.springframework.web.servlet.function.ServerRequest;

/** Reads what a request's headers tell of its sender. */
final class RequestOrigin {
    private static final String BEARER = "Bearer ";

    private RequestOrigin() {}

    static boolean reads(ServerRequest request) {
        return request.method().equals(HttpMethod.GET) || request.method().equals(HttpMethod.HEAD);
    }

    static Optional<String> bearer(ServerRequest request) {
        return Optional.ofNullable(request.servletRequest().getHeader("Authorization"))
                .filter(header -> header.regionMatches(true, 0, BEARER, 0, BEARER.length()))
                .map(header -> header.substring(BEARER.length()).strip());
    }

    /** A browser sends at least one of the two headers with each write, and no page can set them. */
    static void refuseCrossSiteWrite(ServerRequest request) {
        String site = request.servletRequest().getHeader("Sec-Fetch-Site");
        String origin = request.servletRequest().getHeader("Origin");
        boolean own = site != null
                ? site.equals("same-origin") || site.equals("none")
                : origin == null
                        || origin.replaceFirst("^https?://", "")
                                .equalsIgnoreCase(request.servletRequest().getHeader("Host"));
        if (!own && !reads(request)) {
            throw GatewayErrors.of(403, "CROSS_SITE_REQUEST", "A page of another site may not write to the gateway");
        }
    }
}
