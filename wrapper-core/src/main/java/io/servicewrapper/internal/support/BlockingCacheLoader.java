package io.servicewrapper.internal.support;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;

/**
 * Fills a cache with a value that takes I/O to load. {@link Cache#get} would hold a monitor meanwhile, and before Java 24
 * that pins the loading virtual thread, and each that waits for it, to one of the few carrier threads.
 */
public final class BlockingCacheLoader {

    private record CacheSlot(Cache<?, ?> cache, String key) {}

    /** A lock lasts as long as a thread holds it or waits for it. */
    private static final Cache<CacheSlot, Lock> LOCKS =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build();

    private BlockingCacheLoader() {}

    /** As {@link Cache#get}: threads that miss the same key wait for one load, and a load that throws leaves nothing. */
    public static <V> V get(Cache<String, V> cache, String key, Function<String, V> load) {
        V value = cache.getIfPresent(key);
        if (value != null) {
            return value;
        }
        Lock lock = LOCKS.get(new CacheSlot(cache, key), slot -> new ReentrantLock());
        lock.lock();
        try {
            value = cache.getIfPresent(key);
            if (value == null) {
                value = load.apply(key);
                cache.put(key, value);
            }
            return value;
        } finally {
            lock.unlock();
        }
    }
}
