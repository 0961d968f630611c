package io.servicewrapper.internal.port;

import java.time.Duration;

/**
 * The port to the place where one service's results are kept. No method throws or waits long when that place is down.
 * Each purge begins a new epoch, and a value is kept only in the epoch in which it was found missing.
 */
public interface ResultCache {

    /** The answer to a look-up. */
    sealed interface Lookup {}

    record Hit(String value) implements Lookup {}

    record Miss(String epoch) implements Lookup {}

    record Unavailable() implements Lookup {}

    Lookup get(String key);

    /** Keeps the value, unless there has been a purge since the miss. */
    void put(String key, Miss miss, String value, Duration ttl);

    /** Ends all entries. If it cannot now, the cache is {@link #behind} until it has. */
    void purge();

    /** Whether a purge is still owed. Until it is made, this instance finds nothing, but others may. */
    boolean behind();

    /** Whether all instances of the service see the same entries and purges. */
    boolean shared();
}
