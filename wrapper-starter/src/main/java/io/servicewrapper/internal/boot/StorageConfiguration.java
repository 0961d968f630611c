package io.servicewrapper.internal.boot;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.adapter.rabbit.RabbitBroker;
import io.servicewrapper.internal.adapter.storage.ContentExpiry;
import io.servicewrapper.internal.adapter.storage.ObjectStoreFactory;
import io.servicewrapper.internal.adapter.storage.RetentionSweep;
import io.servicewrapper.internal.adapter.storage.SharedStore;
import io.servicewrapper.internal.adapter.storage.SweepScheduler;
import io.servicewrapper.internal.adapter.storage.TempDirectory;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.content.offload.ContentServices;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.state.StateSweep;
import io.servicewrapper.internal.state.StoreIdentity;
import io.servicewrapper.spi.ObjectStore;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;

/** Wires the object store, and all that deals with content on it. */
@Configuration(proxyBeanMethods = false)
class StorageConfiguration {

    /** A missing broker, the first thing to mend, is reported first. */
    @Bean
    @ConditionalOnMissingBean
    ObjectStore wrapperObjectStore(WrapperProperties properties, Broker broker, List<LocalFallback> fallbacks) {
        if (properties.storage().url() == null && !fallbacks.isEmpty() && !(broker instanceof RabbitBroker)) {
            return fallbacks.get(0).store();
        }
        return ObjectStoreFactory.open(properties.storage());
    }

    /** A command may never touch the store, so it leaves the probe to the first put-if-absent. */
    @Bean
    @ConditionalOnMissingBean
    SharedStore wrapperSharedStore(ObjectStore store, WrapperProperties properties, Environment environment) {
        SharedStore shared = new SharedStore(store, properties.content(), properties.state());
        if (!CommandMode.isOn(environment)) {
            shared.probeAtStartUp();
        }
        return shared;
    }

    @Bean
    @ConditionalOnMissingBean
    ContentResolver wrapperContentResolver(SharedStore store, WrapperProperties properties) {
        return ContentResolver.builder(store.objects())
                .bucket(properties.content().bucket())
                .allowedBuckets(properties.content().allowedBuckets())
                .threshold(threshold(properties))
                .build();
    }

    @Bean
    ContentServices wrapperContents(ContentResolver resolver, WrapperProperties properties, RunLimits limits) {
        return ContentServices.of(
                resolver,
                threshold(properties),
                TempDirectory.open(properties.content().tempDir()),
                limits);
    }

    @Bean
    @Nullable
    RetentionSweep wrapperContentSweep(SharedStore store, WrapperProperties properties) {
        Duration retention = properties.content().retention();
        return retention == null
                ? null
                : RetentionSweep.of(
                        "content",
                        retention,
                        new ContentExpiry(
                                store.objects(), properties.content().bucket(), retention, Clock.systemUTC()));
    }

    @Bean
    @Nullable
    RetentionSweep wrapperChunkSweep(SharedStore store) {
        return store.chunkSweep().orElse(null);
    }

    @Bean
    StateBucket wrapperStateBucket(SharedStore store, WrapperProperties properties) {
        return new StateBucket(store.objects(), properties.state().bucket());
    }

    /** It is read before the first announcement, unless the store is down or this is a command. */
    @Bean
    StoreIdentity wrapperStoreIdentity(StateBucket state, Environment environment) {
        StoreIdentity identity = new StoreIdentity(state, Clock.systemUTC());
        if (!CommandMode.isOn(environment)) {
            var unused = identity.read();
        }
        return identity;
    }

    @Bean
    RetentionSweep wrapperStateSweep(StateBucket state, WrapperProperties properties) {
        Duration retention = properties.state().retention();
        return RetentionSweep.of("run state", retention, new StateSweep(state, retention, Clock.systemUTC()));
    }

    @Bean
    @Lazy(false)
    SweepScheduler wrapperSweeper(ObjectProvider<RetentionSweep> sweeps, Environment environment) {
        return new SweepScheduler(
                CommandMode.isOn(environment) ? List.of() : sweeps.stream().toList());
    }

    private static int threshold(WrapperProperties properties) {
        return Math.toIntExact(properties.content().threshold().toBytes());
    }
}
