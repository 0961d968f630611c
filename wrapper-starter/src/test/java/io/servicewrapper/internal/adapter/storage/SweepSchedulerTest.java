package io.servicewrapper.internal.adapter.storage;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class SweepSchedulerTest {

    @Test
    void aSweepThatMeetsAnErrorRunsAgain() {
        AtomicInteger turns = new AtomicInteger();
        SweepScheduler sweeper = new SweepScheduler(List.of(new RetentionSweep("files", Duration.ofMillis(10), () -> {
            if (turns.incrementAndGet() == 1) {
                throw new OutOfMemoryError("thrown by the test");
            }
        })));
        try (sweeper) {
            await().until(() -> turns.get() > 1);
        }
    }
}
