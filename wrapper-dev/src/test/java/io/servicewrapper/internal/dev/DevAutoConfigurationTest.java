package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.spi.ObjectStore;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class DevAutoConfigurationTest {

    @EnableConfigurationProperties(WrapperProperties.class)
    static class Settings {}

    private final ApplicationContextRunner runner = new ApplicationContextRunner()
            .withUserConfiguration(Settings.class)
            .withConfiguration(AutoConfigurations.of(DevAutoConfiguration.class))
            .withPropertyValues("wrapper.service.name=shop", "wrapper.mq.url=");

    @Test
    void withNothingConfiguredThereIsABrokerAndAStoreThatGoesWithIt() {
        var folder = new AtomicReference<Path>();
        runner.run(context -> {
            assertThat(context).hasSingleBean(EmbeddedBroker.class).hasSingleBean(DirectoryStore.class);
            folder.set(context.getBean(TemporaryStoreFolder.class).path());
        });
        assertThat(folder.get()).doesNotExist();
    }

    @ParameterizedTest
    @ValueSource(strings = {"wrapper.mq.url=amqp://127.0.0.1", "spring.rabbitmq.host=127.0.0.1"})
    void itStepsAsideForARealBroker(String setting) {
        runner.withPropertyValues(setting)
                .run(context ->
                        assertThat(context).doesNotHaveBean(Broker.class).doesNotHaveBean(ObjectStore.class));
    }

    @Test
    void itStepsAsideForARealStore() {
        runner.withPropertyValues("wrapper.storage.url=file:///data")
                .run(context -> assertThat(context).hasSingleBean(Broker.class).doesNotHaveBean(ObjectStore.class));
    }
}
