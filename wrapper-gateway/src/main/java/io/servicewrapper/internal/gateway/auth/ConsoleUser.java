package io.servicewrapper.internal.gateway.auth;

import jakarta.servlet.http.HttpServletRequest;
import org.springframework.web.servlet.function.ServerRequest;

/**
 * What a page needs to know of the person whom {@link AuthInterceptor} has let in. The interceptor guards all of {@code
 * /console}, apart from {@code GET} of {@link #LOGIN} and of what lies under {@link #ASSETS}.
 *
 * <p>The console draws the login page. Its form posts the fields {@code token} and {@code next}, which is the page's own
 * query parameter of that name, to {@link #LOGIN}. A wrong token leads back to the page with {@code failed=true}. A form
 * that posts to {@link #LOGOUT} ends the login. Both posts are handled in this package.
 *
 * @param csrfHeader the header in which a script sends the CSRF token with each write
 * @param csrfParameter the field in which a form under {@code /console} sends it
 * @param csrfToken empty where none is needed
 * @param loggedIn whether the visitor has come through the gateway's own login, and so can log out
 */
public record ConsoleUser(String csrfHeader, String csrfParameter, String csrfToken, boolean loggedIn) {
    public static final String LOGIN = "/console/login";
    public static final String LOGOUT = "/console/logout";
    public static final String ASSETS = "/console/assets/";

    static final ConsoleUser PLAIN = new ConsoleUser("X-CSRF-Token", "_csrf", "", false);

    public static ConsoleUser of(ServerRequest request) {
        return request.servletRequest().getAttribute(ConsoleUser.class.getName()) instanceof ConsoleUser known
                ? known
                : PLAIN;
    }

    static boolean isAttachedTo(HttpServletRequest request) {
        return request.getAttribute(ConsoleUser.class.getName()) != null;
    }

    void attachTo(HttpServletRequest request) {
        request.setAttribute(ConsoleUser.class.getName(), this);
    }
}
