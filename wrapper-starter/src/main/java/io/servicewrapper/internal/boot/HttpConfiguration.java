package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.invoker.http.HttpInvokerFactory;
import io.servicewrapper.internal.invoker.http.HttpSender;
import io.servicewrapper.internal.invoker.http.WrappedService;
import io.servicewrapper.internal.invoker.http.WrappedServiceHealth;
import io.servicewrapper.internal.operation.OperationRegistry;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** Wires HTTP mode. */
@Configuration(proxyBeanMethods = false)
public class HttpConfiguration {
    @Bean
    HttpSender wrapperHttpSender() {
        return new HttpSender();
    }

    @Bean
    WrappedService wrapperHttpTarget(WrapperProperties properties, Environment environment) {
        return new WrappedService(properties.service().execution().baseUrl(), environment);
    }

    @Bean
    HttpInvokerFactory wrapperHttpInvokers(WrappedService service, HttpSender sender, WrapperProperties properties) {
        return new HttpInvokerFactory(service, sender, properties.limits().toLimits());
    }

    @Bean
    @ConditionalOnMissingBean(name = "wrappedService")
    @Nullable
    HealthIndicator wrappedService(
            WrappedService service, HttpSender sender, WrapperProperties properties, OperationRegistry operations) {
        if (properties.service().execution().baseUrl() == null) {
            return null;
        }
        return new WrappedServiceHealth(
                service,
                sender,
                properties.service().execution().healthPath(),
                () -> operations.all().stream()
                        .anyMatch(each -> !each.direct()
                                && each.contract().external() == null
                                && each.cookbook().isEmpty()));
    }
}
