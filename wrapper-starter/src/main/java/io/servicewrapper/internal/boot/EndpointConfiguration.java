package io.servicewrapper.internal.boot;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.engine.EngineObserver;
import io.servicewrapper.internal.invoker.direct.HandlerScanner;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.web.ControllerPrecedence;
import io.servicewrapper.internal.web.EndpointHandler;
import io.servicewrapper.internal.web.EndpointRoutes;
import io.servicewrapper.internal.web.MethodSecurityDetector;
import io.servicewrapper.internal.web.OpenApiDocument;
import io.servicewrapper.internal.web.OpenApiRoutes;
import java.util.List;
import java.util.function.Predicate;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.servlet.handler.SimpleUrlHandlerMapping;
import org.springframework.web.servlet.resource.ResourceUrlProvider;

/** Wires the endpoints of direct operations. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnClass(RouterFunction.class)
public class EndpointConfiguration {
    @Bean
    EndpointRoutes wrapperEndpoints(
            OperationRegistry operations,
            OperationPipeline pipeline,
            TimeoutWatchdog watchdog,
            EngineObserver observer,
            ContentResolver contents,
            Environment environment,
            WrapperProperties properties,
            ObjectProvider<HandlerScanner> handlers,
            ListableBeanFactory beans) {
        EndpointHandler handler = new EndpointHandler(
                operations.service(),
                pipeline,
                watchdog,
                observer,
                contents,
                properties.limits().toLimits(),
                properties.step().timeout());
        MethodSecurityDetector security = new MethodSecurityDetector(beans);
        Predicate<Operation> secured = operation -> handlers.stream()
                .flatMap(scanner -> scanner.handlerOf(operation.name()).stream())
                .anyMatch(own -> security.guards(own.type(), own.method()));
        EndpointRoutes endpoints = new EndpointRoutes(
                properties.routes().endpoints() ? operations : new OperationRegistry(operations.service(), List.of()),
                handler,
                new ControllerPrecedence(beans, security, secured));
        endpoints.warnOfDefaultUploadLimit(environment);
        return endpoints;
    }

    @Bean
    HandlerExceptionResolver wrapperRefusedUploads(EndpointRoutes endpoints) {
        return endpoints.refusedUploads();
    }

    @Bean
    RouterFunction<ServerResponse> wrapperEndpointRoutes(EndpointRoutes endpoints) {
        return endpoints.routes();
    }

    @Bean
    HandlerMapping wrapperWrongMethodMapping(EndpointRoutes endpoints) {
        return endpoints.wrongMethods();
    }

    @Bean
    HandlerMapping wrapperApiPages(
            EndpointRoutes endpoints, WrapperProperties properties, ObjectProvider<ResourceUrlProvider> staticFiles) {
        if (!properties.routes().openapi()) {
            return new SimpleUrlHandlerMapping();
        }
        return OpenApiRoutes.mapping(
                () -> OpenApiDocument.document(
                        endpoints.served(), properties.service().version()),
                properties.routes().docs(),
                path -> staticFiles.stream().anyMatch(files -> files.getForLookupPath(path) != null));
    }
}
