package io.servicewrapper.internal.boot;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.servicewrapper.internal.adapter.storage.SharedStore;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.discovery.ServiceAnnouncer;
import io.servicewrapper.internal.engine.EngineObserver;
import io.servicewrapper.internal.monitoring.BrokerReadiness;
import io.servicewrapper.internal.monitoring.EngineMetrics;
import io.servicewrapper.internal.monitoring.HealthReport;
import io.servicewrapper.internal.monitoring.HealthRoute;
import io.servicewrapper.internal.monitoring.InstanceStatistics;
import io.servicewrapper.internal.monitoring.SharedStoreCheck;
import io.servicewrapper.internal.monitoring.StatusIndicators;
import io.servicewrapper.internal.monitoring.StorageProbe;
import io.servicewrapper.internal.monitoring.WrapperEndpoint;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.state.StoreIdentity;
import java.time.Duration;
import java.util.stream.Stream;
import org.springframework.beans.factory.ObjectProvider;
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
        return StatusIndicators.broker(broker);
    }

    @Bean
    HealthIndicator wrapperStorageHealthIndicator(
            SharedStore store, StoreIdentity identity, ServiceAnnouncer announcer, WrapperProperties properties) {
        SharedStoreCheck agreement = new SharedStoreCheck(properties.serviceName(), identity, announcer.others());
        return new StorageProbe("store", store::check, agreement::health, Duration.ofSeconds(2));
    }

    @Bean
    HealthIndicator wrapperHandlersHealthIndicator(TimeoutWatchdog watchdog, WrapperProperties properties) {
        return StatusIndicators.handlers(watchdog, properties.concurrency());
    }

    @Bean
    static BrokerReadiness wrapperReadiness(
            ObjectProvider<ApplicationAvailability> availability,
            ObjectProvider<Broker> broker,
            ObjectProvider<WrapperProperties> properties) {
        return new BrokerReadiness(
                availability, broker, () -> properties.getObject().mq().affectsReadiness());
    }

    @Bean
    InstanceStatistics wrapperStatistics() {
        return new InstanceStatistics();
    }

    @Bean
    EngineObserver wrapperObserver(
            WrapperProperties properties, ObjectProvider<MeterRegistry> registries, InstanceStatistics statistics) {
        MeterRegistry none = new CompositeMeterRegistry();
        return new EngineMetrics(
                properties.monitoring().enabled() ? registries.getIfUnique(() -> none) : none, statistics);
    }

    @Bean
    MeterBinder wrapperGauges(WrapperProperties properties, Broker broker, TimeoutWatchdog watchdog) {
        return ifMonitored(
                properties, registry -> EngineMetrics.gauges(registry, properties.serviceName(), broker, watchdog));
    }

    @Bean
    MeterBinder wrapperContentMeters(WrapperProperties properties, SharedStore store) {
        return ifMonitored(properties, store::registerMeters);
    }

    private static MeterBinder ifMonitored(WrapperProperties properties, MeterBinder meters) {
        return properties.monitoring().enabled() ? meters : registry -> {};
    }

    @Bean
    WrapperEndpoint wrapperEndpoint(
            WrapperProperties properties, ObjectProvider<OperationRegistry> operations, InstanceStatistics statistics) {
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
            if (!properties.routes().health()) {
                return new SimpleUrlHandlerMapping();
            }
            return HealthRoute.mapping(new HealthReport(
                    properties.serviceName(),
                    properties.service().version(),
                    () -> Stream.<HealthContributors>concat(
                            blocking.stream(),
                            reactive.stream().map(ReactiveHealthContributorRegistry::asHealthContributors))));
        }
    }
}
