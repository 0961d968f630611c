package io.servicewrapper.internal.gateway.auth;

import io.servicewrapper.internal.gateway.error.GatewayErrors;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.env.Environment;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.web.access.WebInvocationPrivilegeEvaluator;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.web.servlet.function.ServerRequest;

/** Admits only users whom Spring Security has identified, even on a route that its rules leave open. */
final class SpringSecurityAuthenticator implements Authenticator {
    private static final List<String> SAMPLES = List.of(
            "GET /workflows",
            "POST /workflows",
            "GET /workflows/id",
            "POST /workflows/id/cancel",
            "GET /content",
            "POST /content",
            "GET /services",
            "GET /console",
            "GET /console/services");

    private final @Nullable WebInvocationPrivilegeEvaluator rules;
    private final String prefix;

    SpringSecurityAuthenticator(BeanFactory beans, Environment environment) {
        rules = beans.getBeanProvider(WebInvocationPrivilegeEvaluator.class).getIfUnique();
        prefix = environment.getProperty("spring.mvc.servlet.path", "").replaceFirst("/$", "");
    }

    /** Some routes that the application's rules leave open to a visitor with no login. */
    List<String> openRoutes() {
        var nobody = new AnonymousAuthenticationToken(
                "gateway", "anonymousUser", AuthorityUtils.createAuthorityList("ROLE_ANONYMOUS"));
        return SAMPLES.stream()
                .filter(route -> rules != null && allows(rules, route.split(" ", 2), nobody))
                .toList();
    }

    private boolean allows(WebInvocationPrivilegeEvaluator rules, String[] route, Authentication user) {
        try {
            return rules.isAllowed("", prefix + route[1], route[0], user);
        } catch (RuntimeException needsARealRequest) {
            // Such a rule cannot be judged now, and each request is still checked.
            return false;
        }
    }

    @Override
    public ConsoleUser admit(ServerRequest request) {
        if (request.principal().isEmpty()) {
            throw GatewayErrors.of(
                    401,
                    "UNAUTHORIZED",
                    "The gateway needs a login, and the application's Spring Security asked for none");
        }
        // Rules that were written for release 0.1.0 do not know this route, and may let any user through to it.
        if (AuthInterceptor.startsByName(request) && !maySubmit(request)) {
            throw GatewayErrors.of(
                    403,
                    "FORBIDDEN",
                    "Starting an operation needs the right to POST /workflows, by a rule of Spring Security that looks at the user alone");
        }
        // The application may have turned its own CSRF protection off. A browser adds no bearer token by itself.
        if (RequestOrigin.bearer(request).isEmpty()) {
            RequestOrigin.refuseCrossSiteWrite(request);
        }
        // Asking for the token makes a session, which only pages need.
        return AuthInterceptor.isPage(request)
                        && request.servletRequest().getAttribute(CsrfToken.class.getName()) instanceof CsrfToken csrf
                ? new ConsoleUser(csrf.getHeaderName(), csrf.getParameterName(), csrf.getToken(), false)
                : ConsoleUser.PLAIN;
    }

    private boolean maySubmit(ServerRequest request) {
        return rules == null
                || (request.principal().orElse(null) instanceof Authentication user
                        && allows(rules, new String[] {"POST", "/workflows"}, user));
    }
}
