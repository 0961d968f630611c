package io.servicewrapper.internal.gateway.auth;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.failure.FailureException;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.springframework.http.ResponseCookie;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;

/** Handles the forms by which a person logs in and out. */
public final class LoginHandler {
    private static final String HOME = "/console";
    private static final Pattern OWN_PAGE = Pattern.compile(HOME + "([/?][!-~&&[^\\\\]]{0,2000})?");

    private LoginHandler() {}

    public static RouterFunction<ServerResponse> routes(Supplier<Authenticator> authenticator) {
        return RouterFunctions.route()
                .POST(
                        ConsoleUser.LOGIN,
                        request -> authenticator.get() instanceof TokenAuthenticator tokens
                                ? logIn(tokens, request)
                                : redirect(request, HOME).build())
                .POST(
                        ConsoleUser.LOGOUT,
                        request -> redirect(request, ConsoleUser.LOGIN)
                                .header("Set-Cookie", cookie(request, "", Duration.ZERO))
                                .build())
                .build();
    }

    /** Sends a person to the login page, and from there back. */
    static ServerResponse ask(ServerRequest request) {
        String query = request.servletRequest().getQueryString();
        String page = RequestOrigin.reads(request)
                ? AuthInterceptor.path(request) + (query == null ? "" : "?" + query)
                : HOME;
        return redirect(request, ConsoleUser.LOGIN + "?next=" + URLEncoder.encode(own(page), UTF_8))
                .build();
    }

    private static ServerResponse logIn(TokenAuthenticator authenticator, ServerRequest request) {
        String next = own(request.param("next").orElse(HOME));
        try {
            if (!authenticator.isToken(
                    request, request.param("token").orElse("").strip())) {
                return askAgain(request, "failed", next);
            }
        } catch (FailureException tooManyGuesses) {
            return askAgain(request, "throttled", next);
        }
        return redirect(request, next)
                .header("Set-Cookie", cookie(request, authenticator.newPass(), TokenAuthenticator.LOGIN_LIFE))
                .build();
    }

    private static ServerResponse askAgain(ServerRequest request, String reason, String next) {
        return redirect(request, ConsoleUser.LOGIN + "?" + reason + "=true&next=" + URLEncoder.encode(next, UTF_8))
                .build();
    }

    private static String own(String page) {
        return OWN_PAGE.matcher(page).matches() ? page : HOME;
    }

    private static ServerResponse.BodyBuilder redirect(ServerRequest request, String path) {
        return ServerResponse.status(303).header("Location", base(request) + path);
    }

    private static String cookie(ServerRequest request, String value, Duration life) {
        // Behind a proxy that ends TLS, only the browser's Origin may tell of it.
        boolean secure = request.servletRequest().isSecure()
                || String.valueOf(request.servletRequest().getHeader("Origin")).startsWith("https:");
        return ResponseCookie.from(TokenAuthenticator.COOKIE, value)
                .path(base(request) + "/")
                .maxAge(life)
                .httpOnly(true)
                .sameSite("Lax")
                .secure(secure)
                .build()
                .toString();
    }

    private static String base(ServerRequest request) {
        return request.requestPath().contextPath().value();
    }
}
