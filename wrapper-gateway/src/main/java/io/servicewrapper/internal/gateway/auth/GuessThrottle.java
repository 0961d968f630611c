package io.servicewrapper.internal.gateway.auth;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.gateway.error.GatewayErrors;
import io.servicewrapper.internal.support.StableHash;
import java.time.Clock;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Semaphore;

/**
 * Gives each address a few wrong guesses a minute. Past them, its guesses are refused, right or wrong, so that sending them in
 * parallel gains nothing.
 *
 * <p>That would let a guesser lock out those who share its address. So the right token always passes from a private
 * address, which may be a proxy's, and from one that has sent it before.
 */
final class GuessThrottle {
    static final int GUESSES = 10;
    static final Duration WINDOW = Duration.ofMinutes(1);

    private static final int MAX_ADDRESSES = 10_000;
    /** A held refusal takes one of the web server's threads. Any further one is answered at once. */
    private static final int MAX_HELD = 4;

    /** The wrong guesses of one address in one window, as hashes. */
    private static final class Guesses {
        private final Set<String> wrong = new HashSet<>();
        private long windowEnd;
    }

    private final Cache<String, Guesses> guesses = Caffeine.newBuilder()
            .maximumSize(MAX_ADDRESSES)
            .expireAfterAccess(WINDOW)
            .executor(Runnable::run)
            .build();

    /** Only the right token adds to it, so no guesser can push an address out. */
    private final Cache<String, Boolean> known = Caffeine.newBuilder()
            .maximumSize(MAX_ADDRESSES)
            .expireAfterAccess(Duration.ofDays(1))
            .executor(Runnable::run)
            .build();

    private final Semaphore held = new Semaphore(MAX_HELD);
    private final Clock clock;
    private final Duration hold;

    GuessThrottle(Clock clock, Duration hold) {
        this.clock = clock;
        this.hold = hold;
    }

    /**
     * Whether the sender is let in. A repeated guess counts once, since it is a client with an old token and no guesser.
     *
     * @param guess all the credentials of one request
     * @throws FailureException of status 429 if the address has no guess left
     */
    boolean admits(String remoteAddress, List<?> guess, boolean right) {
        ClientNetwork client = ClientNetwork.of(remoteAddress);
        if ((client.isPrivate() || known.getIfPresent(client.name()) != null) && right) {
            return true;
        }
        String hash = StableHash.of(guess.toArray());
        Guesses made = guesses.get(client.name(), name -> new Guesses());
        long wait;
        synchronized (made) {
            long now = clock.millis();
            if (now >= made.windowEnd) {
                made.wrong.clear();
                made.windowEnd = now + WINDOW.toMillis();
            }
            if (made.wrong.size() < GUESSES || made.wrong.contains(hash)) {
                if (right) {
                    known.put(client.name(), true);
                    return true;
                }
                made.wrong.add(hash);
                return false;
            }
            wait = made.windowEnd - now;
        }
        holdRefusal();
        throw GatewayErrors.of(
                        429,
                        "TOO_MANY_GUESSES",
                        "Too many wrong tokens have come from this address. Check the token, and try again in a minute")
                .withRetryAfter(wait);
    }

    private void holdRefusal() {
        if (held.tryAcquire()) {
            try {
                Thread.sleep(hold.toMillis());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            } finally {
                held.release();
            }
        }
    }
}
