package io.servicewrapper.internal.gateway.auth;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.gateway.error.GatewayErrors;
import java.util.regex.Pattern;
import org.springframework.web.servlet.function.ServerRequest;

/** Admits any client on this machine, but not a page of another site that is open in its browser. */
final class LoopbackAuthenticator implements Authenticator {
    private static final Pattern LOOPBACK =
            Pattern.compile("localhost|127(\\.\\d{1,3}){3}|\\[?(::|(0:){7})1]?", Pattern.CASE_INSENSITIVE);

    /** Names are never looked up: whoever owns one can point it at this machine. */
    static boolean isLoopback(String host) {
        return LOOPBACK.matcher(host).matches();
    }

    @Override
    public ConsoleUser admit(ServerRequest request) {
        String host = requireNonNullElse(request.servletRequest().getHeader("Host"), "");
        if (!isLoopback(host.replaceFirst(":\\d+$", ""))) {
            throw GatewayErrors.of(
                    403,
                    "FOREIGN_HOST",
                    "With no wrapper.gateway.token, the gateway answers only as localhost. Use that name, or set a token");
        }
        RequestOrigin.refuseCrossSiteWrite(request);
        return ConsoleUser.PLAIN;
    }
}
