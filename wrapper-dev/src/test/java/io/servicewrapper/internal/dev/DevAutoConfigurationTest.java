package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.boot.WrapperAutoConfiguration;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.testservers.FreePorts;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.rabbitmq.autoconfigure.RabbitAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class DevAutoConfigurationTest {

    private final ApplicationContextRunner runner = new ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(
                    DevAutoConfiguration.class, WrapperAutoConfiguration.class, RabbitAutoConfiguration.class))
            .withPropertyValues("wrapper.service.name=shop", "wrapper.mq.url=");

    @Test
    void withNothingConfiguredThereIsABrokerAndAStore() {
        runner.run(context -> {
            assertThat(context).getBean(Broker.class).isInstanceOf(EmbeddedBroker.class);
            assertThat(context).getBean(ObjectStore.class).isInstanceOf(DirectoryStore.class);
        });
    }

    @Test
    void theStoreGoesWithTheApplication() {
        var store = new AtomicReference<ObjectStore>();
        runner.run(context -> {
            store.set(context.getBean(ObjectStore.class));
            store.get().putIfAbsent("bucket", "key", new byte[1]);
        });

        assertThatThrownBy(() -> store.get().stat("bucket", "key")).hasMessageContaining("is gone");
    }

    @ParameterizedTest
    @ValueSource(strings = {"wrapper.mq.url=amqp://127.0.0.1:", "spring.rabbitmq.addresses=127.0.0.1:"})
    void aRealBrokerGetsNoTemporaryStore(String setting) {
        runner.withPropertyValues(setting + FreePorts.next())
                .run(context -> assertThat(context).getFailure().rootCause().hasMessageStartingWith("No storage"));
    }

    @Test
    void itStepsAsideForARealStore(@TempDir Path folder) {
        runner.withPropertyValues("wrapper.storage.url=" + folder.toUri()).run(context -> {
            context.getBean(ObjectStore.class).putIfAbsent("bucket", "key", new byte[1]);
            assertThat(folder.resolve("bucket")).isNotEmptyDirectory();
        });
    }
}
