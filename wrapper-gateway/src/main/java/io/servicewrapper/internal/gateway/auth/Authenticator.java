package io.servicewrapper.internal.gateway.auth;

import org.springframework.web.servlet.function.ServerRequest;

/** Decides whether a request may use the gateway. */
public interface Authenticator {
    /** Lets a request in, or throws a {@code FailureException} of status 401, 403 or 429. */
    ConsoleUser admit(ServerRequest request);
}
