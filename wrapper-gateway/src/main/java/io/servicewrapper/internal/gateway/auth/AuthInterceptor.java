package io.servicewrapper.internal.gateway.auth;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.web.EndpointResponses;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.servlet.handler.MappedInterceptor;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;

/**
 * Authenticates each request for a route or a page. Unlike a servlet filter, an interceptor is matched against the same
 * parsed path as the routes, so no other spelling of a path gets past it.
 */
public final class AuthInterceptor implements HandlerInterceptor {
    private static final String BY_NAME = "/services/*/operations/*";
    static final List<String> PATHS = List.of("/workflows/**", "/content", "/services", BY_NAME, "/console/**");

    private static final PathPattern BY_NAME_PATTERN = anyCase().parse(BY_NAME);

    private final Supplier<Authenticator> authenticator;

    private AuthInterceptor(Supplier<Authenticator> authenticator) {
        this.authenticator = authenticator;
    }

    public static MappedInterceptor with(Supplier<Authenticator> authenticator) {

        return new MappedInterceptor(
                PATHS.toArray(String[]::new), null, null, null, new AuthInterceptor(authenticator), anyCase());
    }

    /** The application may have its routes matched in any case, and that setting does not reach an interceptor. */
    private static PathPatternParser anyCase() {
        PathPatternParser parser = new PathPatternParser();
        parser.setCaseSensitive(false);
        return parser;
    }

    @Override
    public boolean preHandle(HttpServletRequest servletRequest, HttpServletResponse response, Object handler)
            throws ServletException, IOException {
        if (servletRequest.getDispatcherType() == DispatcherType.ASYNC && ConsoleUser.isAttachedTo(servletRequest)) {
            return true;
        }
        response.setHeader("X-Content-Type-Options", "nosniff");
        ServerRequest request = ServerRequest.create(servletRequest, List.of());
        try {
            authenticator.get().admit(request).attachTo(servletRequest);
            return true;
        } catch (FailureException e) {
            refusal(e.failure(), request).writeTo(servletRequest, response, List::of);
            return false;
        }
    }

    static String path(ServerRequest request) {
        return request.requestPath().pathWithinApplication().value();
    }

    static boolean startsByName(ServerRequest request) {
        return BY_NAME_PATTERN.matches(request.requestPath().pathWithinApplication());
    }

    static boolean isPage(ServerRequest request) {
        return path(request).startsWith("/console");
    }

    private ServerResponse refusal(Failure failure, ServerRequest request) {
        if (failure.status() != 401) {
            return EndpointResponses.failure(failure, request, Map.of());
        }
        boolean person =
                String.valueOf(request.servletRequest().getHeader("Accept")).contains("text/html");
        return authenticator.get() instanceof TokenAuthenticator && person && isPage(request)
                ? LoginHandler.ask(request)
                : EndpointResponses.failure(failure, request, Map.of("WWW-Authenticate", "Bearer"));
    }
}
