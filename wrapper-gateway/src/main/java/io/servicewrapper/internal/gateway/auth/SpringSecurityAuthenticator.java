package io.servicewrapper.internal.gateway.auth;

import io.servicewrapper.internal.gateway.error.GatewayErrors;
import java.util.List;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.env.Environment;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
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

    /** Some routes that the application's rules leave open to a visitor with no login. */
    static List<String> openRoutes(BeanFactory beans, Environment environment) {
        WebInvocationPrivilegeEvaluator rules =
                beans.getBeanProvider(WebInvocationPrivilegeEvaluator.class).getIfUnique();
        String prefix = environment.getProperty("spring.mvc.servlet.path", "").replaceFirst("/$", "");
        return SAMPLES.stream()
                .filter(route -> rules != null && isOpen(rules, route.split(" ", 2), prefix))
                .toList();
    }

    private static boolean isOpen(WebInvocationPrivilegeEvaluator rules, String[] route, String prefix) {
        var nobody = new AnonymousAuthenticationToken(
                "gateway", "anonymousUser", AuthorityUtils.createAuthorityList("ROLE_ANONYMOUS"));
        try {
            return rules.isAllowed("", prefix + route[1], route[0], nobody);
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
}
