package io.servicewrapper.internal.gateway.auth;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.support.SetupException;
import java.time.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

/** Chooses the authenticator that the application's set-up allows. */
public final class AuthenticatorFactory {
    private static final String SECURITY_FILTER = "springSecurityFilterChain";
    private static final String SECURITY_CLASS = "org.springframework.security.web.FilterChainProxy";

    private AuthenticatorFactory() {}

    /** Throws a {@link SetupException} if the gateway would be open to the network. */
    public static Authenticator choose(
            @Nullable String token, Broker broker, Environment environment, BeanFactory beans) {
        if (token != null) {
            return new TokenAuthenticator(token, Clock.systemUTC());
        }
        String gap = "";
        if (ClassUtils.isPresent(SECURITY_CLASS, AuthenticatorFactory.class.getClassLoader())
                && beans.containsBean(SECURITY_FILTER)) {
            var security = new SpringSecurityAuthenticator(beans, environment);
            List<String> open = security.openRoutes();
            if (open.isEmpty()) {
                return security;
            }
            gap = " The application's Spring Security lets anyone use " + String.join(", ", open) + ".";
        }
        if (broker.status().kind().equals("embedded")
                && LoopbackAuthenticator.isLoopback(environment.getProperty("server.address", ""))) {
            return new LoopbackAuthenticator();
        }
        throw new SetupException("The gateway is enabled, and nothing protects it." + gap
                + " Set wrapper.gateway.token to a long random text, or have Spring Security ask for a login at "
                + String.join(", ", AuthInterceptor.PATHS)
                + ". On the embedded broker, server.address=127.0.0.1 is enough.");
    }
}
