package io.servicewrapper.internal.adapter.storage;

import io.minio.credentials.Credentials;
import io.minio.credentials.Provider;
import io.servicewrapper.spi.StorageException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Renews credentials before they expire. One caller does that while the others go on with the old ones, which also
 * serve to their end if the source is down.
 */
final class AwsCredentialCache implements Provider {

    /** An instance's next credentials are ready this long before the old ones expire. */
    private static final Duration MARGIN = Duration.ofMinutes(5);

    private static final Duration REREAD_INTERVAL = Duration.ofMinutes(1);
    private static final Duration LEAST_INTERVAL = Duration.ofSeconds(5);
    private static final Duration PAUSE_WITHOUT_KEYS = Duration.ofSeconds(1);
    private static final Logger log = LoggerFactory.getLogger(AwsCredentialCache.class);

    private record State(@Nullable AwsCredentials credentials, String failure, Instant nextLoad) {}

    private static final State EMPTY = new State(null, "", Instant.MIN);

    private final AwsCredentials.Source source;
    private final InstantSource clock;
    private final ReentrantLock loading = new ReentrantLock();
    private volatile State state = EMPTY;

    AwsCredentialCache(AwsCredentials.Source source, InstantSource clock) {
        this.source = source;
        this.clock = clock;
    }

    String sourceName() {
        return source.name();
    }

    /** For credentials that the store has called expired. */
    void discard() {
        state = EMPTY;
    }

    @Override
    public Credentials fetch() {
        State known = state;
        if (isDue(known) && takeTurn(known)) {
            try {
                known = state;
                if (isDue(known)) {
                    known = load(known);
                    state = known;
                }
            } finally {
                loading.unlock();
            }
        }
        AwsCredentials credentials = known.credentials();
        if (credentials == null) {
            throw new StorageException(known.failure(), null);
        }
        return credentials.keys();
    }

    private boolean isDue(State known) {
        return !clock.instant().isBefore(known.nextLoad());
    }

    private boolean isValid(@Nullable AwsCredentials credentials) {
        return credentials != null
                && (credentials.expiry() == null || clock.instant().isBefore(credentials.expiry()));
    }

    private boolean takeTurn(State known) {
        if (isValid(known.credentials())) {
            return loading.tryLock();
        }
        try {
            loading.lockInterruptibly();
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StorageException("the caller was interrupted.", e);
        }
    }

    private State load(State old) {
        try {
            AwsCredentials fresh = source.loader().load();
            return new State(fresh, "", nextLoad(fresh.expiry()));
        } catch (IOException e) {
            String failure = "no credentials came from " + source.name() + ": " + e.getMessage();
            if (!isValid(old.credentials())) {
                return new State(null, failure, clock.instant().plus(PAUSE_WITHOUT_KEYS));
            }
            log.warn("The store keeps its old credentials for now, since {}", failure);
            return new State(old.credentials(), "", clock.instant().plus(LEAST_INTERVAL));
        }
    }

    /** Credentials that look expired on arrival are used all the same: the store's clock decides. */
    private Instant nextLoad(@Nullable Instant expiry) {
        Instant now = clock.instant();
        if (expiry == null) {
            return now.plus(REREAD_INTERVAL);
        }
        Duration life = Duration.between(now, expiry);
        Duration wait = life.compareTo(MARGIN.multipliedBy(2)) > 0 ? life.minus(MARGIN) : life.dividedBy(2);
        return now.plus(wait.compareTo(LEAST_INTERVAL) > 0 ? wait : LEAST_INTERVAL);
    }
}
