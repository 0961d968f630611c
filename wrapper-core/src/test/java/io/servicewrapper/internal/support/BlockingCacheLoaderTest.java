package io.servicewrapper.internal.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.lang.management.ManagementFactory;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class BlockingCacheLoaderTest {

    private final Cache<String, Integer> cache = Caffeine.newBuilder().build();

    private static int monitorsHeld() {
        long[] self = {Thread.currentThread().getId()};
        return ManagementFactory.getThreadMXBean()
                .getThreadInfo(self, true, false)[0]
                .getLockedMonitors()
                .length;
    }

    @Test
    void aLoadHoldsNoMonitorWhereThatOfTheCacheItselfDoes() {
        int before = monitorsHeld();

        assertThat(BlockingCacheLoader.get(cache, "a", key -> monitorsHeld())).isEqualTo(before);
        assertThat(cache.get("b", key -> monitorsHeld())).isGreaterThan(before);
    }

    @Test
    void aThreadThatMissesDuringALoadTakesItsValue() throws Exception {
        FutureTask<Integer> second = new FutureTask<>(() -> BlockingCacheLoader.get(cache, "a", key -> 2));

        BlockingCacheLoader.get(cache, "a", key -> {
            Thread thread = new Thread(second);
            thread.start();
            while (thread.isAlive() && thread.getState() != Thread.State.WAITING) {
                Thread.onSpinWait();
            }
            return 1;
        });

        assertThat(second.get()).isEqualTo(1);
    }

    @Test
    void aLoadThatFailsIsTriedAgain() {
        assertThatThrownBy(() -> BlockingCacheLoader.get(cache, "a", Integer::valueOf))
                .isInstanceOf(NumberFormatException.class);

        assertThat(BlockingCacheLoader.get(cache, "a", key -> 1)).isEqualTo(1);
    }
}
