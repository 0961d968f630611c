package io.servicewrapper.internal.dev;

import io.servicewrapper.internal.boot.NoRabbitCondition;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.spi.ObjectStore;
import java.io.IOException;
import java.time.Clock;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;

/** Wires the embedded broker and a temporary object store, unless a real broker is configured. */
@AutoConfiguration(beforeName = "io.servicewrapper.internal.boot.WrapperAutoConfiguration")
@Conditional(NoRabbitCondition.class)
@ConditionalOnMissingBean(Broker.class)
public final class DevAutoConfiguration {

    @Bean
    Broker wrapperEmbeddedBroker(WrapperProperties properties) {
        return new EmbeddedBroker(properties.serviceName(), properties.mq().prefetch(), Clock.systemUTC());
    }

    @Bean
    @Conditional(NoStorageCondition.class)
    @ConditionalOnMissingBean(ObjectStore.class)
    TemporaryStoreFolder wrapperStoreFolder() throws IOException {
        return TemporaryStoreFolder.create();
    }

    @Bean
    @Conditional(NoStorageCondition.class)
    @ConditionalOnMissingBean
    ObjectStore wrapperTemporaryStore(TemporaryStoreFolder folder) {
        return new DirectoryStore(folder.path());
    }
}
