package io.servicewrapper.internal.autoconfigure;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.broker.Broker;
import io.servicewrapper.internal.events.EventReceiver;
import io.servicewrapper.internal.events.EventSender;
import io.servicewrapper.internal.events.StepEvents;
import io.servicewrapper.internal.operation.Operations;
import io.servicewrapper.internal.registry.Announcer;
import io.servicewrapper.internal.registry.Catalogue;
import io.servicewrapper.internal.registry.LiveCatalogue;
import io.servicewrapper.internal.registry.Visibility;
import io.servicewrapper.internal.settings.WrapperProperties;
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
    EventSender wrapperEventSender(Broker broker) {
        return new EventSender(broker);
    }

    @Bean
    Announcer wrapperAnnouncer(
            Broker broker,
            Operations operations,
            WrapperProperties properties,
            EventSender events,
            StoreIdentity store) {
        Announcer announcer = new Announcer(
                broker,
                operations,
                requireNonNullElse(properties.service().version(), ""),
                Clock.systemUTC(),
                events::setWanted);
        announcer.announceStore(
                () -> store.known(id -> !announcer.others().onOtherStores(id).isEmpty()));
        return announcer;
    }

    @Bean
    RegistryLifecycle wrapperRegistry(
            Announcer announcer, ObjectProvider<Visibility> visibility, Environment environment) {
        boolean command = CommandMode.isOn(environment);
        return new RegistryLifecycle(
                announcer, visibility.getIfAvailable(() -> command ? Visibility.SILENT : Visibility.ANNOUNCED));
    }

    @Bean
    @Lazy
    @ConditionalOnMissingBean
    Catalogue wrapperCatalogue(Broker broker) {
        return LiveCatalogue.listening(broker, Clock.systemUTC());
    }

    @Bean
    @Lazy
    @ConditionalOnMissingBean
    StepEvents wrapperStepEvents(Broker broker, Announcer announcer) {
        return new EventReceiver(broker, announcer::becomeGateway);
    }
}
