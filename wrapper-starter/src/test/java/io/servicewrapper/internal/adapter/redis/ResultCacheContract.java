package io.servicewrapper.internal.adapter.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.port.ResultCache;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What every adapter of the cache port does. */
abstract class ResultCacheContract {

    static final Duration LONG = Duration.ofMinutes(5);

    abstract ResultCache cache();

    static void keep(ResultCache cache, String key, String value, Duration ttl) {
        cache.put(key, (ResultCache.Miss) cache.get(key), value, ttl);
    }

    @Test
    void aValueIsFoundUnderItsKeyOnly() {
        ResultCache cache = cache();
        keep(cache, "klíč 1", "ž:😀\n", LONG);

        assertThat(cache.get("klíč 1")).isEqualTo(new ResultCache.Hit("ž:😀\n"));
        assertThat(cache.get("klíč 2")).isInstanceOf(ResultCache.Miss.class);
    }

    @Test
    void aValueEndsWithItsTime() {
        ResultCache cache = cache();
        keep(cache, "brief", "v", Duration.ofMillis(50));

        await().until(() -> cache.get("brief") instanceof ResultCache.Miss);
    }

    @Test
    void aPurgeEndsAllEntries() {
        ResultCache cache = cache();
        keep(cache, "a", "v", LONG);
        keep(cache, "b", "v", LONG);

        cache.purge();

        assertThat(cache.behind()).isFalse();
        assertThat(List.of(cache.get("a"), cache.get("b"))).hasOnlyElementsOfType(ResultCache.Miss.class);
    }

    @Test
    void aValueFromBeforeAPurgeNeitherCountsNorDisplacesALaterOne() {
        ResultCache cache = cache();
        ResultCache.Miss early = (ResultCache.Miss) cache.get("k");
        cache.purge();

        cache.put("k", early, "stale", LONG);
        keep(cache, "k", "fresh", LONG);
        cache.put("k", early, "stale", LONG);

        assertThat(cache.get("k")).isEqualTo(new ResultCache.Hit("fresh"));
    }
}
