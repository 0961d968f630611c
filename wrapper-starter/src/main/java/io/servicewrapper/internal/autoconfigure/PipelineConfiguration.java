package io.servicewrapper.internal.autoconfigure;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.servicewrapper.OperationInterceptor;
import io.servicewrapper.internal.cache.Cache;
import io.servicewrapper.internal.cache.MemoryCache;
import io.servicewrapper.internal.failure.Limits;
import io.servicewrapper.internal.failure.SetupException;
import io.servicewrapper.internal.file.JsonFiles;
import io.servicewrapper.internal.middleware.Middleware;
import io.servicewrapper.internal.middleware.MiddlewareFile;
import io.servicewrapper.internal.monitoring.PipelineMeters;
import io.servicewrapper.internal.offload.Contents;
import io.servicewrapper.internal.operation.Operations;
import io.servicewrapper.internal.operation.Pipeline;
import io.servicewrapper.internal.operation.StepCache;
import io.servicewrapper.internal.operation.UnmarkedWrites;
import io.servicewrapper.internal.redis.RedisCache;
import io.servicewrapper.internal.settings.ConfigDir;
import io.servicewrapper.internal.settings.WrapperProperties;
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
    PipelineMeters wrapperPipelineMeters(
            WrapperProperties properties, Operations operations, ObjectProvider<MeterRegistry> registries) {
        MeterRegistry none = new CompositeMeterRegistry();
        return new PipelineMeters(
                properties.monitoring().enabled() ? registries.getIfUnique(() -> none) : none, operations);
    }

    @Bean
    Middleware wrapperMiddleware(
            ConfigDir folder, Operations operations, PipelineMeters meters, ApplicationContext context) {
        return folder.read(MiddlewareFile.NAME)
                .map(bytes -> MiddlewareFile.read(
                        JsonFiles.read(MiddlewareFile.NAME, bytes),
                        operations,
                        context.getBeansOfType(OperationInterceptor.class),
                        meters::held))
                .orElse(Middleware.NONE);
    }

    @Bean
    Pipeline wrapperPipeline(
            Operations operations,
            Limits limits,
            Contents contents,
            Middleware middleware,
            ObjectProvider<Cache> caches,
            PipelineMeters meters,
            WrapperProperties properties) {
        Cache cache = caches.getIfAvailable();
        if (cache != null) {
            UnmarkedWrites.warnOf(operations);
        }
        return new Pipeline(
                limits,
                contents.fields(),
                middleware::around,
                cache == null ? null : new StepCache(cache, properties.cache().ttl(), meters::cached));
    }

    /** There is no bean, and no connection, unless the cache is on. */
    @Bean
    @Nullable
    Cache wrapperCache(WrapperProperties properties, ApplicationContext context) {
        if (!properties.cache().enabled()) {
            return null;
        }
        String url = properties.redis().url();
        if (url == null) {
            return new MemoryCache();
        }
        if (!ClassUtils.isPresent("io.lettuce.core.RedisClient", context.getClassLoader())) {
            throw new SetupException("wrapper.redis.url (REDIS_URL) is set, but there is no Redis client. Add the"
                    + " dependency io.lettuce:lettuce-core, or set wrapper.redis.url to nothing to cache in memory.");
        }
        return new RedisCache(url, properties.serviceName());
    }
}
