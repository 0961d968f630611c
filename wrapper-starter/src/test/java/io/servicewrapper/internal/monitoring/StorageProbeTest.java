package io.servicewrapper.internal.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StoredObject;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.Status;

class StorageProbeTest {

    private final ObjectStore store = mock(ObjectStore.class);

    @Test
    void aFailureIsKeptForThePeriodAndDoesNotShowItsCause() {
        when(store.stat(any(), any())).thenThrow(new IllegalStateException("hunter2"));
        StorageProbe probe = new StorageProbe("store", lookUpIn(store), Health.up()::build, Duration.ofHours(1));

        assertThat(probe.health().getStatus()).isEqualTo(Status.DOWN);
        assertThat(probe.health().toString()).doesNotContain("hunter2");
        verify(store).stat(any(), any());
    }

    @Test
    void aStoreThatHangsIsDownAndAskedOnceUntilItAnswers() {
        CompletableFuture<Optional<StoredObject>> answer = new CompletableFuture<>();
        AtomicInteger calls = new AtomicInteger();
        when(store.stat(any(), any())).thenAnswer(call -> {
            calls.incrementAndGet();
            return answer.join();
        });
        StorageProbe probe = new StorageProbe("store", lookUpIn(store), Health.up()::build, Duration.ofMillis(50));

        assertThat(probe.health().getStatus()).isEqualTo(Status.DOWN);
        assertThat(probe.health().getStatus()).isEqualTo(Status.DOWN);
        await().untilAsserted(() -> assertThat(calls).hasValue(1));
        answer.complete(Optional.empty());
        await().until(() -> probe.health().getStatus().equals(Status.UP));
    }

    private static Runnable lookUpIn(ObjectStore target) {
        return () -> target.stat("bucket", "key");
    }
}
