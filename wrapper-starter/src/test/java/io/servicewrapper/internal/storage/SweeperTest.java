package io.servicewrapper.internal.storage;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class SweeperTest {

    @Test
    void aSweepThatMeetsAnErrorRunsAgain() {
        AtomicInteger turns = new AtomicInteger();
        Sweeper sweeper = new Sweeper(List.of(new Sweep("files", Duration.ofMillis(10), () -> {
            if (turns.incrementAndGet() == 1) {
                throw new OutOfMemoryError("thrown by the test");
            }
        })));
        try (sweeper) {
            await().until(() -> turns.get() > 1);
        }
    }
}
