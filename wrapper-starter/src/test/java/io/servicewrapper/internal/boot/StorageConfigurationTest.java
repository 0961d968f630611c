package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.servicewrapper.internal.adapter.storage.RetentionSweep;
import io.servicewrapper.internal.adapter.storage.SharedStore;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import io.servicewrapper.testservers.S3Server;
import io.servicewrapper.testservers.TcpProxy;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;

class StorageConfigurationTest {

    @EnableConfigurationProperties(WrapperProperties.class)
    static class Settings {
        @Bean
        RunLimits limits(WrapperProperties properties) {
            return properties.limits().toLimits();
        }
    }

    @TempDir
    Path folder;

    private final ApplicationContextRunner runner = new ApplicationContextRunner()
            .withBean(Broker.class, () -> mock(Broker.class))
            .withUserConfiguration(Settings.class)
            .withConfiguration(AutoConfigurations.of(StorageConfiguration.class));

    @Test
    void aStoreThatOverwritesStopsStartUp() {
        ObjectStore careless = mock(ObjectStore.class);
        when(careless.putIfAbsent(any(), any(), any())).thenReturn(true);
        runner.withBean(ObjectStore.class, () -> careless)
                .run(context -> assertThat(context).getFailure().hasMessageContaining("put-if-absent"));
    }

    @Test
    void eachWrongKeyIsNamedAndNotShown() {
        onS3(S3Server.shared().url())
                .withPropertyValues("wrapper.storage.secret-key=hunter2")
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessageContaining("secret key is wrong")
                        .hasMessageNotContaining("hunter2"));
        onS3(S3Server.shared().url())
                .withPropertyValues("wrapper.storage.access-key=hunter2")
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessageContaining("MINIO_ACCESS_KEY")
                        .hasMessageNotContaining("hunter2"));
    }

    @Test
    void aStoreThatIsDownAtStartUpIsUsedOnceItIsUp() throws IOException {
        try (TcpProxy proxy = new TcpProxy(S3Server.shared().port())) {
            proxy.refuse();
            onS3("http://127.0.0.1:" + proxy.port()).run(context -> {
                SharedStore store = context.getBean(SharedStore.class);
                assertThatThrownBy(store::check).isInstanceOf(StorageException.class);
                proxy.resume();
                assertThat(store.objects().putIfAbsent("workflow-state", "late", new byte[1]))
                        .isTrue();
                store.check();
            });
        }
    }

    @Test
    void aStoreThatWasNotProbedAtStartUpIsProbedBeforeItsFirstPutIfAbsent() {
        ObjectStore careless = mock(ObjectStore.class);
        when(careless.putIfAbsent(any(), any(), any()))
                .thenThrow(new StorageException("down", null))
                .thenReturn(true);
        runner.withBean(ObjectStore.class, () -> careless).run(context -> {
            ObjectStore store = context.getBean(SharedStore.class).objects();
            assertThatThrownBy(() -> store.putIfAbsent("workflow-state", "a", new byte[1]))
                    .hasMessageContaining("put-if-absent");
        });
    }

    @Test
    void theStateBucketCannotBeOpenedToReferences() {
        for (String setting : List.of("wrapper.content.bucket", "wrapper.content.allowed-buckets")) {
            onOwnStore()
                    .withPropertyValues(setting + "=workflow-state")
                    .run(context -> assertThat(context).getFailure().hasMessageContaining(setting));
        }
    }

    @Test
    void onlyContentIsCountedInTheApplicationsOwnStore() {
        onOwnStore().run(context -> {
            var registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
            SharedStore store = context.getBean(SharedStore.class);
            store.registerMeters(registry);
            assertThat(registry.scrape()).contains("wrapper_content_bytes_total{direction=\"read\"} 0.0");
            for (String bucket : List.of("workflow", "workflow-state")) {
                store.objects().put(bucket, "a", new ByteArrayInputStream(new byte[5]), 5, "text/plain");
                assertThat(store.objects().open(bucket, "a").orElseThrow()).hasBinaryContent(new byte[5]);
            }
            assertThat(registry.scrape()).contains("{direction=\"read\"} 5.0", "{direction=\"written\"} 5.0");
        });
    }

    @Test
    void onlyOldContentIsSwept() throws IOException {
        Path old = file("workflow/content/run/old", Instant.EPOCH);
        Path fresh = file("workflow/content/run/fresh", Instant.now().plusSeconds(3600));
        Path foreign = file("workflow/uploads/old", Instant.EPOCH);
        onOwnStore()
                .withPropertyValues("wrapper.content.retention=1s")
                .run(context -> await().until(() -> Files.notExists(old)));
        assertThat(List.of(fresh, foreign)).allMatch(Files::exists);
    }

    @Test
    void aSweepThatFailsIsRunAgain() {
        AtomicInteger turns = new AtomicInteger();
        RetentionSweep failing = new RetentionSweep("things", Duration.ofMillis(10), () -> {
            turns.incrementAndGet();
            throw new StorageException("down", null);
        });
        onOwnStore().withBean(RetentionSweep.class, () -> failing).run(context -> await().until(() -> turns.get() > 1));
    }

    private Path file(String name, Instant modified) throws IOException {
        Path file = folder.resolve(name);
        Files.createDirectories(file.getParent());
        return Files.setLastModifiedTime(Files.createFile(file), FileTime.from(modified));
    }

    private ApplicationContextRunner onOwnStore() {
        return runner.withBean(ObjectStore.class, () -> new DirectoryStore(folder));
    }

    private ApplicationContextRunner onS3(String url) {
        return runner.withPropertyValues(
                "wrapper.storage.url=" + url,
                "wrapper.storage.access-key=" + S3Server.shared().accessKey(),
                "wrapper.storage.secret-key=" + S3Server.shared().secretKey());
    }
}
