package io.servicewrapper.internal.discovery;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Maps with a size limit, so that announcements cannot fill the memory. */
final class BoundedMaps {

    private BoundedMaps() {}

    static <V> Cache<String, V> expiring(Duration life, Clock clock, int size) {
        return Caffeine.newBuilder()
                .expireAfterWrite(life)
                .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
                .maximumSize(size)
                .executor(Runnable::run)
                .build();
    }
}
