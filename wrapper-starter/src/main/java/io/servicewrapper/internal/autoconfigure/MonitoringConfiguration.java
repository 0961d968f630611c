package io.servicewrapper.internal.autoconfigure;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.servicewrapper.internal.broker.Broker;
import io.servicewrapper.internal.engine.Observer;
import io.servicewrapper.internal.monitoring.BrokerReadiness;
import io.servicewrapper.internal.monitoring.HealthReport;
import io.servicewrapper.internal.monitoring.HealthRoute;
import io.servicewrapper.internal.monitoring.Indicators;
import io.servicewrapper.internal.monitoring.Metrics;
import io.servicewrapper.internal.monitoring.Statistics;
import io.servicewrapper.internal.monitoring.StorageProbe;
import io.servicewrapper.internal.monitoring.StoreAgreement;
import io.servicewrapper.internal.monitoring.WrapperEndpoint;
import io.servicewrapper.internal.operation.Operations;
import io.servicewrapper.internal.operation.Watchdog;
import io.servicewrapper.internal.registry.Announcer;
import io.servicewrapper.internal.settings.WrapperProperties;
import io.servicewrapper.internal.state.StoreIdentity;
import io.servicewrapper.internal.storage.SharedStore;
import java.time.Duration;
import java.util.stream.Stream;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.health.contributor.HealthContributors;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.registry.HealthContributorRegistry;
import org.springframework.boot.health.registry.ReactiveHealthContributorRegistry;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.servlet.handler.SimpleUrlHandlerMapping;

/** Wires health, metrics and statistics. */
@Configuration(proxyBeanMethods = false)
class MonitoringConfiguration {

    @Bean
    HealthIndicator wrapperBrokerHealthIndicator(Broker broker) {
        return Indicators.broker(broker);
    }

    @Bean
    HealthIndicator wrapperStorageHealthIndicator(
            SharedStore store, StoreIdentity identity, Announcer announcer, WrapperProperties properties) {
        StoreAgreement agreement = new StoreAgreement(properties.serviceName(), identity, announcer.others());
        return new StorageProbe(store::check, agreement::health, Duration.ofSeconds(2));
    }

    @Bean
    HealthIndicator wrapperHandlersHealthIndicator(Watchdog watchdog, WrapperProperties properties) {
        return Indicators.handlers(watchdog, properties.concurrency());
    }

    @Bean
    static BrokerReadiness wrapperReadiness(
            ObjectProvider<ApplicationAvailability> availability, ObjectProvider<Broker> broker) {
        return new BrokerReadiness(availability, broker);
    }

    @Bean
    Statistics wrapperStatistics() {
        return new Statistics();
    }

    @Bean
    Observer wrapperObserver(
            WrapperProperties properties, ObjectProvider<MeterRegistry> registries, Statistics statistics) {
        MeterRegistry none = new CompositeMeterRegistry();
        return new Metrics(properties.monitoring().enabled() ? registries.getIfUnique(() -> none) : none, statistics);
    }

    @Bean
    @ConditionalOnBooleanProperty(name = "wrapper.monitoring.enabled", matchIfMissing = true)
    MeterBinder wrapperGauges(WrapperProperties properties, Broker broker, Watchdog watchdog) {
        return registry -> Metrics.gauges(registry, properties.serviceName(), broker, watchdog);
    }

    @Bean
    @ConditionalOnBooleanProperty(name = "wrapper.monitoring.enabled", matchIfMissing = true)
    MeterBinder wrapperContentMeters(SharedStore store) {
        return store::registerMeters;
    }

    @Bean
    WrapperEndpoint wrapperEndpoint(
            WrapperProperties properties, ObjectProvider<Operations> operations, Statistics statistics) {
        return new WrapperEndpoint(
                properties.serviceName(),
                () -> operations.stream().flatMap(each -> each.all().stream()).toList(),
                statistics);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(SimpleUrlHandlerMapping.class)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    static class Web {

        @Bean
        SimpleUrlHandlerMapping wrapperHealthMapping(
                WrapperProperties properties,
                ObjectProvider<HealthContributorRegistry> blocking,
                ObjectProvider<ReactiveHealthContributorRegistry> reactive) {
            return HealthRoute.mapping(new HealthReport(
                    properties.serviceName(),
                    properties.service().version(),
                    () -> Stream.<HealthContributors>concat(
                            blocking.stream(),
                            reactive.stream().map(ReactiveHealthContributorRegistry::asHealthContributors))));
        }
    }
}
