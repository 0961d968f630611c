package io.servicewrapper.internal.boot;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.adapter.storage.SharedStore;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.content.offload.ContentServices;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.invoker.external.BatchKind;
import io.servicewrapper.internal.invoker.external.ExternalKind;
import io.servicewrapper.internal.invoker.external.GraphqlKind;
import io.servicewrapper.internal.invoker.external.PublishKind;
import io.servicewrapper.internal.invoker.external.RestKind;
import io.servicewrapper.internal.invoker.external.StorageKind;
import io.servicewrapper.internal.invoker.http.HttpSender;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.support.DaemonThreads;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;

/** Wires the kinds of external operation that need no optional library. */
@Configuration(proxyBeanMethods = false)
class ExternalConfiguration {

    @Bean
    ExternalKind wrapperRestKind(HttpSender sender, RunLimits limits) {
        return new RestKind(sender, limits);
    }

    @Bean
    ExternalKind wrapperGraphqlKind(HttpSender sender, RunLimits limits) {
        return new GraphqlKind(sender, limits);
    }

    @Bean
    ExternalKind wrapperPublishKind(Broker broker, ContentServices contents, RunLimits limits) {
        return new PublishKind(broker, contents.fields(), limits);
    }

    @Bean
    ExternalKind wrapperStorageKind(SharedStore store, ContentResolver contents, WrapperProperties properties) {
        return new StorageKind(
                store.objects(),
                contents,
                properties.content().bucket(),
                properties.content().allowedBuckets());
    }

    @Bean
    ExternalKind wrapperBatchKind(
            ObjectProvider<OperationRegistry> operations,
            ObjectProvider<OperationPipeline> pipeline,
            TimeoutWatchdog watchdog,
            RunLimits limits,
            Environment environment) {
        return new BatchKind(
                SingletonSupplier.of(operations::getObject)::obtain,
                SingletonSupplier.of(pipeline::getObject)::obtain,
                watchdog,
                limits,
                VirtualThreads.ifEnabled(environment, "wrapper-batch-")
                        .orElseGet(() -> DaemonThreads.named("wrapper-batch")));
    }
}
