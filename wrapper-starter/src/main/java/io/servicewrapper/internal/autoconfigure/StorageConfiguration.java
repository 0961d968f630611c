package io.servicewrapper.internal.autoconfigure;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.broker.Broker;
import io.servicewrapper.internal.failure.Limits;
import io.servicewrapper.internal.offload.Contents;
import io.servicewrapper.internal.settings.WrapperProperties;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.state.StateSweep;
import io.servicewrapper.internal.state.StoreIdentity;
import io.servicewrapper.internal.storage.ContentExpiry;
import io.servicewrapper.internal.storage.SharedStore;
import io.servicewrapper.internal.storage.Stores;
import io.servicewrapper.internal.storage.Sweep;
import io.servicewrapper.internal.storage.Sweeper;
import io.servicewrapper.internal.storage.TempDirectory;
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

    /** Takes the broker so that a missing broker, the first thing to mend, is reported first. */
    @Bean
    @ConditionalOnMissingBean
    ObjectStore wrapperObjectStore(WrapperProperties properties, Broker broker) {
        return Stores.open(properties.storage());
    }

    /** A command may never touch the store, so it leaves the probe to the first put-if-absent. */
    @Bean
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
    Contents wrapperContents(ContentResolver resolver, WrapperProperties properties, Limits limits) {
        return Contents.of(
                resolver,
                threshold(properties),
                TempDirectory.open(properties.content().tempDir()),
                limits);
    }

    @Bean
    @Nullable
    Sweep wrapperContentSweep(SharedStore store, WrapperProperties properties) {
        Duration retention = properties.content().retention();
        return retention == null
                ? null
                : Sweep.of(
                        "content",
                        retention,
                        new ContentExpiry(
                                store.objects(), properties.content().bucket(), retention, Clock.systemUTC()));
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
    Sweep wrapperStateSweep(StateBucket state, WrapperProperties properties) {
        Duration retention = properties.state().retention();
        return Sweep.of("run state", retention, new StateSweep(state, retention, Clock.systemUTC()));
    }

    @Bean
    @Lazy(false)
    Sweeper wrapperSweeper(ObjectProvider<Sweep> sweeps, Environment environment) {
        return new Sweeper(
                CommandMode.isOn(environment) ? List.of() : sweeps.stream().toList());
    }

    private static int threshold(WrapperProperties properties) {
        return Math.toIntExact(properties.content().threshold().toBytes());
    }
}
