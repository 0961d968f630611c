package io.servicewrapper.internal.boot;

import io.servicewrapper.Workflows;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.content.offload.ContentServices;
import io.servicewrapper.internal.discovery.ServiceAnnouncer;
import io.servicewrapper.internal.discovery.StepEventSink;
import io.servicewrapper.internal.document.CookbookLoader;
import io.servicewrapper.internal.engine.EngineObserver;
import io.servicewrapper.internal.engine.EnginePorts;
import io.servicewrapper.internal.engine.EngineSettings;
import io.servicewrapper.internal.engine.RunOutputReader;
import io.servicewrapper.internal.engine.WorkerPool;
import io.servicewrapper.internal.engine.WorkflowClient;
import io.servicewrapper.internal.engine.WorkflowEngine;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.invoker.direct.RunOutputBinder;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.Outbox;
import io.servicewrapper.internal.port.SpanRecorder;
import io.servicewrapper.internal.run.InterpreterSettings;
import io.servicewrapper.internal.schedule.ScheduleRunner;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.support.ApplicationMapperCopier;
import io.servicewrapper.internal.support.Json;
import java.time.Clock;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;
import tools.jackson.databind.json.JsonMapper;

/** Wires the engine and the {@link Workflows} bean. */
@Configuration(proxyBeanMethods = false)
class EngineConfiguration {

    @Bean
    TimeoutWatchdog wrapperWatchdog() {
        return new TimeoutWatchdog();
    }

    @Bean
    EnginePorts wrapperPorts(
            Broker broker,
            StateBucket state,
            ContentServices contents,
            EngineObserver observer,
            ObjectProvider<SpanRecorder> tracing,
            StepEventSink events,
            ServiceAnnouncer announcer) {
        return new EnginePorts(
                broker,
                state,
                contents,
                Clock.systemUTC(),
                observer,
                tracing.getIfAvailable(() -> SpanRecorder.OFF),
                events,
                announcer.others());
    }

    @Bean
    EngineSettings wrapperEngineSettings(WrapperProperties properties, RunLimits limits) {
        return new EngineSettings(
                new InterpreterSettings(
                        properties.serviceName(),
                        properties.workflow().timeout().toMillis(),
                        limits,
                        properties.workflow().strict()),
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
            EnginePorts ports,
            OperationRegistry operations,
            OperationPipeline pipeline,
            TimeoutWatchdog watchdog,
            WrapperProperties properties,
            Environment environment) {
        WorkerPool workers = new WorkerPool(
                settings.concurrency(),
                VirtualThreads.ifEnabled(environment, "wrapper-worker-").orElse(null));
        return new EngineLifecycle(
                new WorkflowEngine(settings, ports, operations, pipeline, watchdog, workers),
                share(ports.broker(), operations, properties, environment));
    }

    private static EngineLifecycle.Share share(
            Broker broker, OperationRegistry operations, WrapperProperties properties, Environment environment) {
        if (broker.status().kind().equals("embedded")) {
            return EngineLifecycle.Share.ALL;
        }
        // A command must not take other runs' messages off a shared broker.
        if (CommandMode.isOn(environment)) {
            return EngineLifecycle.Share.NONE;
        }
        // A gateway with no operations takes only from its own queue, so that stopping it delays no run.
        return properties.gateway().enabled() && operations.all().isEmpty()
                ? EngineLifecycle.Share.OWN_QUEUE
                : EngineLifecycle.Share.ALL;
    }

    @Bean
    ScheduleLifecycle wrapperSchedules(
            OperationRegistry operations,
            EnginePorts ports,
            ServiceAnnouncer announcer,
            WrapperProperties properties,
            Environment environment) {
        ScheduleRunner runner = new ScheduleRunner(
                operations,
                ports.state(),
                ports.broker(),
                properties.state().retention(),
                properties.mq().confirmTimeout(),
                properties.schedules().enabled() && !CommandMode.isOn(environment));
        announcer.announceSchedules(runner::infos);
        return new ScheduleLifecycle(runner);
    }

    @Bean
    RunOutputReader wrapperRunOutputs(ContentServices contents, RunLimits limits, ObjectProvider<JsonMapper> mapper) {
        var binder = new RunOutputBinder(mapper.getIfUnique(JsonMapper::shared), contents.resolver(), limits);
        return new RunOutputReader(contents.offloader(), binder::bind);
    }

    @Bean
    @ConditionalOnMissingBean(Workflows.class)
    WorkflowClient wrapperWorkflows(
            EngineSettings settings,
            EnginePorts ports,
            RunOutputReader outputs,
            WrapperProperties properties,
            ObjectProvider<Outbox> outbox,
            ObjectProvider<JsonMapper> mapper) {
        SingletonSupplier<JsonMapper> writer =
                SingletonSupplier.of(() -> ApplicationMapperCopier.copy(mapper.getIfUnique(() -> Json.MAPPER))
                        .build());
        return new WorkflowClient(
                settings.interpreter(),
                ports,
                properties.mq().confirmTimeout(),
                value -> Json.read(writer.obtain().writeValueAsBytes(value)),
                CookbookLoader::fromApplication,
                outputs,
                outbox.getIfAvailable());
    }
}
