package io.servicewrapper.internal.port;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** Keeps entries in this process, within a bounded size. */
public final class MemoryResultCache implements ResultCache {

    private static final long MAX_BYTES = 64L << 20;
    private static final int OVERHEAD_BYTES = 200;

    private record Entry(String epoch, String value, Duration ttl) {}

    private final AtomicLong purges = new AtomicLong();
    private final Map<String, Entry> entries = Caffeine.newBuilder()
            .maximumWeight(MAX_BYTES)
            .weigher((String key, Entry entry) ->
                    OVERHEAD_BYTES + 2 * (key.length() + entry.value().length()))
            .expireAfter(Expiry.writing((String key, Entry entry) -> entry.ttl()))
            .build()
            .asMap();

    @Override
    public Lookup get(String key) {
        Entry entry = entries.get(key);
        String epoch = purges.toString();
        return entry != null && entry.epoch().equals(epoch) ? new Hit(entry.value()) : new Miss(epoch);
    }

    @Override
    public void put(String key, Miss miss, String value, Duration ttl) {
        if (miss.epoch().equals(purges.toString())) {
            entries.put(key, new Entry(miss.epoch(), value, ttl));
        }
    }

    @Override
    public void purge() {
        purges.incrementAndGet();
    }

    @Override
    public boolean behind() {
        return false;
    }

    @Override
    public boolean shared() {
        return false;
    }
}
