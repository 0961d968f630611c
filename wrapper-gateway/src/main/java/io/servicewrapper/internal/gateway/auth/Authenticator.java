package io.servicewrapper.internal.gateway.auth;

import org.springframework.web.servlet.function.ServerRequest;

/** One way to tell who may come in. */
public interface Authenticator {
    /** Lets a request in, or throws a {@code FailureException} of status 401 or 403. */
    ConsoleUser admit(ServerRequest request);
}
