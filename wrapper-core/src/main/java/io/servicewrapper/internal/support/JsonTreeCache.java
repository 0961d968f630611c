package io.servicewrapper.internal.support;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;

/** Caches for trees that were read from the store, bounded by a share of the heap. */
public final class JsonTreeCache {

    /** Counted as JSON. A tree takes several times as much. */
    private static final long CAPACITY = Math.min(Runtime.getRuntime().maxMemory() / 64, 64 << 20);

    private JsonTreeCache() {}

    public static <V> Cache<String, V> create(Function<V, JsonNode> tree) {
        // Even the largest value is admitted, since a loop would otherwise read it again for each item.
        return Caffeine.newBuilder()
                .maximumWeight(CAPACITY)
                .<String, V>weigher((key, value) ->
                        (int) Math.min(key.length() + JsonSizeEstimator.of(tree.apply(value), CAPACITY), CAPACITY / 2))
                .expireAfterAccess(Duration.ofMinutes(1))
                .executor(Runnable::run)
                .build();
    }
}
