package io.servicewrapper.internal.boot;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.OperationInterceptor;
import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.boot.settings.SettingsCheck;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.invoker.direct.DirectOperationFactory;
import io.servicewrapper.internal.invoker.direct.HandlerScanner;
import io.servicewrapper.internal.invoker.direct.StrayHandlerCheck;
import io.servicewrapper.internal.invoker.external.ExternalInvokerFactory;
import io.servicewrapper.internal.invoker.external.ExternalKind;
import io.servicewrapper.internal.invoker.http.HttpInvokerFactory;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.web.context.reactive.ReactiveWebApplicationContext;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.web.context.WebApplicationContext;
import tools.jackson.databind.json.JsonMapper;

/** Wires the operations of this service. */
@Configuration(proxyBeanMethods = false)
@Lazy(false)
class OperationsConfiguration {

    private static final Logger log = LoggerFactory.getLogger(OperationsConfiguration.class);

    @Bean
    HandlerScanner wrapperHandlers(ConfigurableListableBeanFactory beans) {
        return new HandlerScanner(beans);
    }

    @Bean
    SetupWarnings wrapperSetupWarnings(WrapperProperties properties, ConfigurableEnvironment environment) {
        return new SetupWarnings(
                SettingsCheck.warnings(environment), properties.workflow().strict());
    }

    @Bean
    OperationRegistry wrapperOperations(
            SetupWarnings warnings,
            WrapperProperties properties,
            ConfigDirectory folder,
            HandlerScanner handlers,
            ObjectProvider<JsonMapper> mapper,
            ObjectProvider<ContentResolver> contents,
            ObjectProvider<HttpInvokerFactory> http,
            ObjectProvider<ExternalKind> kinds,
            ConfigurableEnvironment environment,
            ApplicationContext context) {
        String chosen =
                Binder.get(environment).bind("wrapper.config-dir", String.class).orElse("");
        MisplacedFileCheck.beside(folder, !chosen.isBlank(), context).forEach(log::warn);
        OperationAssembler assembler = new OperationAssembler(
                handlers,
                new DirectOperationFactory(
                        handlers,
                        mapper.getIfUnique(JsonMapper::shared),
                        contents::getObject,
                        properties.limits().toLimits()),
                contract -> http.getObject().invoker(contract),
                new ExternalInvokerFactory(kinds::stream, environment),
                properties.service().execution(),
                servesHttp(context));
        try {
            OperationRegistry operations = assembler.assemble(
                    properties.serviceName(),
                    folder,
                    properties.limits().toLimits(),
                    List.of(context.getBeanNamesForType(OperationInterceptor.class)),
                    warnings::add);
            warnings.report();
            log.info(
                    "Service \"{}\" offers the operations {}",
                    operations.service(),
                    operations.all().stream().map(Operation::name).toList());
            return operations;
        } finally {
            // Warn after a failure too, since a handler that was not picked up may be its cause.
            warnOfStrayHandlers(handlers, context);
        }
    }

    /** A command takes no share of the work, so it has nothing to warn of. */
    @Bean
    SmartInitializingSingleton wrapperConnectionPoolCheck(
            OperationRegistry operations,
            WrapperProperties properties,
            ConfigurableListableBeanFactory beans,
            ConfigurableEnvironment environment) {
        return () -> {
            if (!CommandMode.isOn(environment)) {
                ConnectionPoolCheck.warnings(operations, properties.concurrency(), beans)
                        .forEach(LoggerFactory.getLogger(ConnectionPoolCheck.class)::warn);
            }
        };
    }

    private static void warnOfStrayHandlers(HandlerScanner handlers, ApplicationContext context) {
        if (AutoConfigurationPackages.has(context)) {
            StrayHandlerCheck.in(AutoConfigurationPackages.get(context), context, handlers.operations())
                    .forEach(log::warn);
        }
    }

    /** Names no class of Boot's web server, which an application may have excluded. */
    private static boolean servesHttp(ApplicationContext context) {
        return context instanceof WebApplicationContext || context instanceof ReactiveWebApplicationContext;
    }
}
