package io.servicewrapper.internal.state;

import io.servicewrapper.internal.support.DaemonThreads;
import io.servicewrapper.internal.support.Json;
import java.time.Clock;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The id of a state bucket, by which services find out that they do not share one. It begins with the time at which the
 * bucket was first used, so of two ids the greater is that of the younger store.
 */
public final class StoreIdentity {
    private static final Logger log = LoggerFactory.getLogger(StoreIdentity.class);
    private static final String KEY = "v1/store-id";

    private final StateBucket state;
    private final Clock clock;
    private final AtomicBoolean reading = new AtomicBoolean();
    private volatile @Nullable String id;

    public StoreIdentity(StateBucket state, Clock clock) {
        this.state = state;
        this.clock = clock;
    }

    /**
     * The id as it was last read. It never blocks: an id that is not known yet is read in the background.
     *
     * @param disputed whether others have another id. It is then read again, since a store that is emptied gets a new one
     */
    public @Nullable String known(Predicate<String> disputed) {
        String last = id;
        if ((last == null || disputed.test(last)) && reading.compareAndSet(false, true)) {
            DaemonThreads.thread("wrapper-store-id", () -> {
                        read();
                        reading.set(false);
                    })
                    .start();
        }
        return id;
    }

    /** Reads the id, and gives the bucket one if it has none. While the store is down it stays as it was. */
    public @Nullable String read() {
        try {
            String proposed = "%015d-%s".formatted(clock.millis(), UUID.randomUUID());
            id = state.settle(KEY, Json.object().put("id", proposed)).path("id").asString(proposed);
        } catch (RuntimeException e) {
            log.debug("The store's id could not be read: {}", e.getMessage());
        }
        return id;
    }
}
