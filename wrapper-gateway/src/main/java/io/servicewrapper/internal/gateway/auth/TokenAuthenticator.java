package io.servicewrapper.internal.gateway.auth;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.gateway.error.GatewayErrors;
import io.servicewrapper.internal.support.StableHash;
import jakarta.servlet.http.Cookie;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.slf4j.LoggerFactory;
import org.springframework.web.servlet.function.ServerRequest;

/**
 * Lets in those who send the token, or the cookie of a login. The cookie is {@code 1.expiry.nonce.signature}, signed
 * with the token, so all gateways with that token accept it and none stores it.
 */
final class TokenAuthenticator implements Authenticator {
    static final String COOKIE = "wrapper_login";
    static final Duration LOGIN_LIFE = Duration.ofHours(12);

    private static final int ADVISED_LENGTH = 16;
    /** A browser sends one for each gateway whose path fits. More would be many guesses for the price of one. */
    private static final int MAX_COOKIES = 3;

    private static final Pattern PASS = Pattern.compile("(1\\.(\\d{1,18})\\.[\\w-]+)\\.([\\w-]+)");

    private final String token;
    private final Clock clock;
    private final GuessThrottle throttle;

    TokenAuthenticator(String token, Clock clock) {
        this.token = token;
        this.clock = clock;
        this.throttle = new GuessThrottle(clock, Duration.ofSeconds(1));
        if (token.length() < ADVISED_LENGTH) {
            LoggerFactory.getLogger(TokenAuthenticator.class)
                    .warn(
                            "wrapper.gateway.token is short enough to be guessed. Use {} or more random characters",
                            ADVISED_LENGTH);
        }
    }

    @Override
    public ConsoleUser admit(ServerRequest request) {
        if (isForAll(request)) {
            RequestOrigin.refuseCrossSiteWrite(request);
            return ConsoleUser.PLAIN;
        }
        Optional<String> bearer = RequestOrigin.bearer(request);
        // A cookie is a guess too, since anyone can sign one with a token of their choice.
        List<String> cookies = request.cookies().getOrDefault(COOKIE, List.of()).stream()
                .map(Cookie::getValue)
                .limit(MAX_COOKIES)
                .toList();
        boolean hasToken = bearer.filter(given -> same(token, given)).isPresent();
        Optional<String> login = hasToken
                ? Optional.empty()
                : cookies.stream().filter(this::isPass).findFirst();
        if ((bearer.isEmpty() && cookies.isEmpty())
                || !throttle.admits(
                        address(request), List.of(bearer.orElse(""), cookies), hasToken || login.isPresent())) {
            throw GatewayErrors.of(
                    401,
                    "UNAUTHORIZED",
                    "Send wrapper.gateway.token as \"Authorization: Bearer <token>\", or log in at "
                            + ConsoleUser.LOGIN);
        }
        if (hasToken) {
            return ConsoleUser.PLAIN;
        }
        String pass = login.orElseThrow();
        var visitor = new ConsoleUser(
                ConsoleUser.PLAIN.csrfHeader(), ConsoleUser.PLAIN.csrfParameter(), sign("csrf " + pass), true);
        if (!RequestOrigin.reads(request) && !same(visitor.csrfToken(), csrfToken(request, visitor))) {
            throw GatewayErrors.of(
                    403, "CSRF_TOKEN_INVALID", "The CSRF token is missing or is of another login. Load the page again");
        }
        return visitor;
    }

    /** Throws a {@code FailureException} of status 429 if the sender has guessed too often. */
    boolean isToken(ServerRequest request, String given) {
        return throttle.admits(address(request), List.of(given), same(token, given));
    }

    private static String address(ServerRequest request) {
        return String.valueOf(request.servletRequest().getRemoteAddr());
    }

    String newPass() {
        String claim = "1." + clock.instant().plus(LOGIN_LIFE).getEpochSecond() + "." + UUID.randomUUID();
        return claim + "." + sign("login " + claim);
    }

    boolean isPass(String cookie) {
        Matcher parts = PASS.matcher(cookie);
        return parts.matches()
                && same(sign("login " + parts.group(1)), parts.group(3))
                && Long.parseLong(parts.group(2)) > clock.instant().getEpochSecond();
    }

    private static boolean isForAll(ServerRequest request) {
        String path = AuthInterceptor.path(request);
        return path.equals(ConsoleUser.LOGIN) || (path.startsWith(ConsoleUser.ASSETS) && RequestOrigin.reads(request));
    }

    /** Only pages may send the token as a form field, since looking for one would consume an API request's body. */
    private static String csrfToken(ServerRequest request, ConsoleUser visitor) {
        return Optional.ofNullable(request.servletRequest().getHeader(visitor.csrfHeader()))
                .or(() -> AuthInterceptor.isPage(request) ? request.param(visitor.csrfParameter()) : Optional.empty())
                .orElse("");
    }

    /** Compares digests, so the time tells neither where the texts differ nor how long the secret is. */
    private static boolean same(String secret, String given) {
        return MessageDigest.isEqual(
                StableHash.sha256().digest(secret.getBytes(UTF_8)),
                StableHash.sha256().digest(given.getBytes(UTF_8)));
    }

    private String sign(String text) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(token.getBytes(UTF_8), mac.getAlgorithm()));
            return Base64.getUrlEncoder().withoutPadding().encodeToString(mac.doFinal(text.getBytes(UTF_8)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every Java runtime has HMAC with SHA-256", e);
        }
    }
}
