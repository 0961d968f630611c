package io.servicewrapper.internal.boot;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.discovery.LiveServiceCatalogue;
import io.servicewrapper.internal.discovery.RegistryVisibility;
import io.servicewrapper.internal.discovery.ServiceAnnouncer;
import io.servicewrapper.internal.discovery.ServiceCatalogue;
import io.servicewrapper.internal.discovery.StepEventReceiver;
import io.servicewrapper.internal.discovery.StepEventSender;
import io.servicewrapper.internal.discovery.StepEventSource;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.state.StoreIdentity;
import java.time.Clock;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;

/** Wires the registry and step events. A service that asks for neither lazy bean keeps no catalogue and hears no events. */
@Configuration(proxyBeanMethods = false)
class RegistryConfiguration {

    @Bean
    StepEventSender wrapperEventSender(Broker broker) {
        return new StepEventSender(broker);
    }

    @Bean
    ServiceAnnouncer wrapperAnnouncer(
            Broker broker,
            OperationRegistry operations,
            WrapperProperties properties,
            StepEventSender events,
            StoreIdentity store) {
        ServiceAnnouncer announcer = new ServiceAnnouncer(
                broker,
                operations,
                requireNonNullElse(properties.service().version(), ""),
                Clock.systemUTC(),
                events::setWanted);
        announcer.announceStore(
                () -> store.known(id -> !announcer.others().onOtherStores(id).isEmpty()));
        announcer.announceMessageLimit(properties.limits().toLimits().messageBytes());
        if (properties.mq().sharedWithPeers()) {
            announcer.announceSharedQueue();
        }
        return announcer;
    }

    @Bean
    RegistryLifecycle wrapperRegistry(
            ServiceAnnouncer announcer, ObjectProvider<RegistryVisibility> visibility, Environment environment) {
        boolean command = CommandMode.isOn(environment);
        return new RegistryLifecycle(
                announcer,
                visibility.getIfAvailable(() -> command ? RegistryVisibility.SILENT : RegistryVisibility.ANNOUNCED));
    }

    @Bean
    @Lazy
    @ConditionalOnMissingBean
    ServiceCatalogue wrapperCatalogue(Broker broker) {
        return LiveServiceCatalogue.listening(broker, Clock.systemUTC());
    }

    @Bean
    @Lazy
    @ConditionalOnMissingBean
    StepEventSource wrapperStepEvents(Broker broker, ServiceAnnouncer announcer) {
        return new StepEventReceiver(broker, announcer::becomeGateway);
    }
}
