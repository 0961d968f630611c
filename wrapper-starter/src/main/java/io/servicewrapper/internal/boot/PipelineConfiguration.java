package io.servicewrapper.internal.boot;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.servicewrapper.OperationInterceptor;
import io.servicewrapper.internal.adapter.redis.RedisResultCache;
import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.content.offload.ContentServices;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.monitoring.PipelineMetrics;
import io.servicewrapper.internal.operation.MiddlewareChain;
import io.servicewrapper.internal.operation.MiddlewareFileReader;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.StepCache;
import io.servicewrapper.internal.operation.UnmarkedWriteWarning;
import io.servicewrapper.internal.port.MemoryResultCache;
import io.servicewrapper.internal.port.ResultCache;
import io.servicewrapper.internal.support.JsonFileReader;
import io.servicewrapper.internal.support.SetupException;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.ClassUtils;

/** Wires the pipeline, with its middleware and the step cache. */
@Configuration(proxyBeanMethods = false)
class PipelineConfiguration {

    @Bean
    PipelineMetrics wrapperPipelineMeters(
            WrapperProperties properties, OperationRegistry operations, ObjectProvider<MeterRegistry> registries) {
        MeterRegistry none = new CompositeMeterRegistry();
        return new PipelineMetrics(
                properties.monitoring().enabled() ? registries.getIfUnique(() -> none) : none, operations);
    }

    @Bean
    MiddlewareChain wrapperMiddleware(
            ConfigDirectory folder, OperationRegistry operations, PipelineMetrics meters, ApplicationContext context) {
        return folder.read(MiddlewareFileReader.NAME)
                .map(bytes -> MiddlewareFileReader.read(
                        JsonFileReader.read(MiddlewareFileReader.NAME, bytes),
                        operations,
                        context.getBeansOfType(OperationInterceptor.class),
                        meters::held))
                .orElse(MiddlewareChain.NONE)
                .withConcurrencyOf(operations, meters::held);
    }

    @Bean
    OperationPipeline wrapperPipeline(
            OperationRegistry operations,
            RunLimits limits,
            ContentServices contents,
            MiddlewareChain middleware,
            ObjectProvider<ResultCache> caches,
            PipelineMetrics meters,
            WrapperProperties properties) {
        ResultCache cache = caches.getIfAvailable();
        if (cache != null) {
            UnmarkedWriteWarning.warnOf(operations);
        }
        return new OperationPipeline(
                limits,
                contents.fields(),
                middleware::around,
                cache == null ? null : new StepCache(cache, properties.cache().ttl(), meters::cached));
    }

    /** There is no bean, and no connection, unless the cache is on. */
    @Bean
    @Nullable
    ResultCache wrapperCache(WrapperProperties properties, ApplicationContext context) {
        if (!properties.cache().enabled()) {
            return null;
        }
        String url = properties.redis().url();
        if (url == null) {
            return new MemoryResultCache();
        }
        if (!ClassUtils.isPresent("io.lettuce.core.RedisClient", context.getClassLoader())) {
            throw new SetupException("wrapper.redis.url (REDIS_URL) is set, but there is no Redis client. Add the"
                    + " dependency io.lettuce:lettuce-core, or set wrapper.redis.url to nothing to cache in memory.");
        }
        return new RedisResultCache(url, properties.serviceName());
    }
}
