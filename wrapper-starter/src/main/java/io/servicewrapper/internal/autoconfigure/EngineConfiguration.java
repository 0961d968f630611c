package io.servicewrapper.internal.autoconfigure;

import io.servicewrapper.Workflows;
import io.servicewrapper.internal.assembly.CookbookSources;
import io.servicewrapper.internal.broker.Broker;
import io.servicewrapper.internal.engine.Engine;
import io.servicewrapper.internal.engine.EngineSettings;
import io.servicewrapper.internal.engine.Observer;
import io.servicewrapper.internal.engine.Ports;
import io.servicewrapper.internal.engine.WorkflowClient;
import io.servicewrapper.internal.events.StepSink;
import io.servicewrapper.internal.failure.Limits;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.offload.Contents;
import io.servicewrapper.internal.operation.Operations;
import io.servicewrapper.internal.operation.Pipeline;
import io.servicewrapper.internal.operation.Watchdog;
import io.servicewrapper.internal.registry.Announcer;
import io.servicewrapper.internal.run.Rules;
import io.servicewrapper.internal.settings.WrapperProperties;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.trace.Tracing;
import java.time.Clock;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import tools.jackson.databind.json.JsonMapper;

/** Wires the engine and the {@link Workflows} bean. */
@Configuration(proxyBeanMethods = false)
class EngineConfiguration {

    @Bean
    Watchdog wrapperWatchdog() {
        return new Watchdog();
    }

    @Bean
    Ports wrapperPorts(
            Broker broker,
            StateBucket state,
            Contents contents,
            Observer observer,
            ObjectProvider<Tracing> tracing,
            StepSink events,
            Announcer announcer) {
        return new Ports(
                broker,
                state,
                contents,
                Clock.systemUTC(),
                observer,
                tracing.getIfAvailable(() -> Tracing.OFF),
                events,
                announcer.others());
    }

    @Bean
    EngineSettings wrapperEngineSettings(WrapperProperties properties, Limits limits) {
        return new EngineSettings(
                new Rules(
                        properties.serviceName(),
                        properties.workflow().timeout().toMillis(),
                        limits),
                properties.concurrency(),
                properties.retry().toPolicy(),
                properties.step().timeout().toMillis(),
                properties.workflow().localChain().toMillis(),
                properties.state().retention(),
                properties.state().legacyKeys(),
                properties.shutdownTimeout());
    }

    @Bean
    EngineLifecycle wrapperEngine(
            EngineSettings settings,
            Ports ports,
            Operations operations,
            Pipeline pipeline,
            Watchdog watchdog,
            WrapperProperties properties,
            Environment environment) {
        return new EngineLifecycle(
                new Engine(settings, ports, operations, pipeline, watchdog),
                share(ports.broker(), operations, properties, environment));
    }

    private static EngineLifecycle.Share share(
            Broker broker, Operations operations, WrapperProperties properties, Environment environment) {
        if (broker.status().kind().equals("embedded")) {
            return EngineLifecycle.Share.ALL;
        }
        // A command must not take other runs' messages off a shared broker.
        if (CommandMode.isOn(environment)) {
            return EngineLifecycle.Share.NONE;
        }
        // The end of a gateway must delay no run, so one that is nothing else holds none.
        return properties.gateway().enabled() && operations.all().isEmpty()
                ? EngineLifecycle.Share.OWN_QUEUE
                : EngineLifecycle.Share.ALL;
    }

    @Bean
    @ConditionalOnMissingBean(Workflows.class)
    WorkflowClient wrapperWorkflows(
            EngineSettings settings, Ports ports, WrapperProperties properties, ObjectProvider<JsonMapper> mapper) {
        return new WorkflowClient(
                settings.rules(),
                ports,
                properties.mq().confirmTimeout(),
                value -> Json.read(mapper.getIfUnique(() -> Json.MAPPER).writeValueAsBytes(value)),
                CookbookSources::read);
    }
}
