package io.servicewrapper.internal.boot;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;

/** Makes the application a service that takes part in workflows. */
@AutoConfiguration
@Conditional(WrapperEnabledCondition.class)
@Import({
    SettingsConfiguration.class,
    RabbitConfiguration.class,
    StorageConfiguration.class,
    HttpConfiguration.class,
    OperationsConfiguration.class,
    TracingConfiguration.class,
    ProtocolsConfiguration.class,
    PipelineConfiguration.class,
    RegistryConfiguration.class,
    EngineConfiguration.class,
    TransactionConfiguration.class,
    ExternalConfiguration.class,
    EndpointConfiguration.class,
    MonitoringConfiguration.class
})
public class WrapperAutoConfiguration {}
