package io.servicewrapper.internal.testkit;

import io.servicewrapper.internal.adapter.storage.SharedStore;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.dev.TemporaryStoreFolder;
import io.servicewrapper.internal.discovery.RegistryVisibility;
import io.servicewrapper.internal.engine.EnginePorts;
import io.servicewrapper.internal.engine.EngineSettings;
import io.servicewrapper.internal.engine.RunOutputReader;
import io.servicewrapper.internal.operation.MiddlewareChain;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.Outbox;
import io.servicewrapper.internal.support.ApplicationMapperCopier;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.spi.ObjectStore;
import java.io.IOException;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Primary;
import org.springframework.test.context.event.BeforeTestMethodEvent;
import tools.jackson.databind.json.JsonMapper;

/** Wires the kit. It is read before the auto-configurations, whose broker and store step aside for these. */
@Configuration(proxyBeanMethods = false)
class TestKitConfiguration {

    @Bean
    TestBroker wrapperKitTestBroker() {
        return new TestBroker();
    }

    /**
     * The application only sends on this connection. Its engine gets no message, since each test has its own engines.
     */
    @Bean
    @Primary
    Broker wrapperKitBroker(TestBroker broker, WrapperProperties properties) {
        return new TestBrokerConnection(broker, properties.serviceName(), queue -> false);
    }

    @Bean
    RegistryVisibility wrapperKitVisibility() {
        return RegistryVisibility.SILENT;
    }

    @Bean
    TemporaryStoreFolder wrapperKitFolder() throws IOException {
        return TemporaryStoreFolder.create();
    }

    @Bean
    @Primary
    ObjectStore wrapperKitStore(TemporaryStoreFolder folder) {
        return new DirectoryStore(folder.path());
    }

    /** Run state stays in the kit's store too, whatever {@code wrapper.state.url} says. */
    @Bean
    SharedStore wrapperKitSharedStore(ObjectStore store, WrapperProperties properties) {
        WrapperProperties.State state = properties.state();
        return new SharedStore(
                store,
                properties.content(),
                new WrapperProperties.State(state.bucket(), state.retention(), state.legacyKeys(), null));
    }

    @Bean
    ApplicationUnderTest wrapperKitApplication(
            EngineSettings settings,
            EnginePorts ports,
            SharedStore store,
            OperationRegistry operations,
            MiddlewareChain middleware,
            TimeoutWatchdog watchdog,
            RunOutputReader outputs,
            ObjectProvider<Outbox> outbox,
            ObjectProvider<JsonMapper> mapper) {
        return new ApplicationUnderTest(
                settings,
                ports,
                store.objects(),
                operations,
                middleware.interceptorsOnly(),
                watchdog,
                outputs,
                outbox.getIfAvailable(),
                ApplicationMapperCopier.copy(mapper.getIfUnique(() -> Json.MAPPER))
                        .build());
    }

    @Bean
    @Lazy(false)
    DefaultScenario wrapperScenario(ApplicationUnderTest application, TestBroker broker) {
        return new DefaultScenario(application, broker);
    }

    /** The event comes before a test's {@code @BeforeEach} methods, so those may set stubs. */
    @Bean
    ApplicationListener<BeforeTestMethodEvent> wrapperKitReset(DefaultScenario scenario) {
        return event -> scenario.reset();
    }
}
