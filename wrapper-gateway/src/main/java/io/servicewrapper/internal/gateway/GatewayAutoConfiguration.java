package io.servicewrapper.internal.gateway;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.boot.WrapperAutoConfiguration;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.discovery.ServiceCatalogue;
import io.servicewrapper.internal.discovery.StepEventSource;
import io.servicewrapper.internal.engine.EnginePorts;
import io.servicewrapper.internal.engine.EngineSettings;
import io.servicewrapper.internal.engine.WorkflowClient;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.gateway.api.ChangeFeed;
import io.servicewrapper.internal.gateway.api.ContentRoutes;
import io.servicewrapper.internal.gateway.api.RunControl;
import io.servicewrapper.internal.gateway.api.RunEndNotifier;
import io.servicewrapper.internal.gateway.api.ServiceRoutes;
import io.servicewrapper.internal.gateway.api.WorkflowRoutes;
import io.servicewrapper.internal.gateway.auth.AuthInterceptor;
import io.servicewrapper.internal.gateway.auth.Authenticator;
import io.servicewrapper.internal.gateway.auth.AuthenticatorFactory;
import io.servicewrapper.internal.gateway.auth.LoginHandler;
import io.servicewrapper.internal.gateway.console.ConsoleActions;
import io.servicewrapper.internal.gateway.console.ConsoleRoutes;
import io.servicewrapper.internal.gateway.history.FinalRecordConsumer;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.state.IdempotencyKeyStore;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.servlet.handler.MappedInterceptor;

/** Makes the service a gateway too. */
@AutoConfiguration(after = WrapperAutoConfiguration.class)
@Conditional(GatewayCondition.class)
@Import({HistoryConfiguration.class, HistoryMonitoringConfiguration.class})
public final class GatewayAutoConfiguration {
    @Bean
    @Lazy(false)
    Authenticator wrapperAuthenticator(
            WrapperProperties properties, Broker broker, Environment environment, BeanFactory beans) {
        return AuthenticatorFactory.choose(properties.gateway().token(), broker, environment, beans);
    }

    /** The authenticator is looked up late, since Spring Security's rules may need the handler mappings, which need this. */
    @Bean
    MappedInterceptor wrapperAuthInterceptor(ObjectProvider<Authenticator> authenticator) {
        return AuthInterceptor.with(SingletonSupplier.of(authenticator::getObject)::obtain);
    }

    @Bean
    RouterFunction<ServerResponse> wrapperLoginRoutes(ObjectProvider<Authenticator> authenticator) {
        return LoginHandler.routes(authenticator::getObject);
    }

    @Bean
    RunControl wrapperRunControl(
            EngineSettings settings,
            EnginePorts ports,
            ServiceCatalogue catalogue,
            RunHistory history,
            WrapperProperties properties) {
        Duration confirmTimeout = properties.mq().confirmTimeout();
        var client = new WorkflowClient(settings.interpreter(), ports, confirmTimeout, Json.MAPPER::valueToTree);
        var keys = new IdempotencyKeyStore(ports.state(), ports.clock(), confirmTimeout);
        return new RunControl(ports.broker(), client, catalogue, history, keys, settings.interpreter());
    }

    @Bean
    FinalRecordConsumer wrapperRecordConsumer(Broker broker, RunHistory history) {
        return new FinalRecordConsumer(broker, history);
    }

    @Bean
    RunEndNotifier wrapperRunEndNotifier(Broker broker, RunHistory history) {
        return new RunEndNotifier(broker, history);
    }

    @Bean
    ChangeFeed wrapperChangeFeed(
            RunHistory history, StepEventSource events, ServiceCatalogue catalogue, RunEndNotifier endings) {
        return new ChangeFeed(history, events, catalogue, endings);
    }

    @Bean
    RouterFunction<ServerResponse> wrapperWorkflowRoutes(
            RunControl runControl, RunHistory history, ChangeFeed changes, RunEndNotifier endings, RunLimits limits) {
        return new WorkflowRoutes(runControl, history, changes, endings, limits).routes();
    }

    @Bean
    RouterFunction<ServerResponse> wrapperContentRoutes(ContentResolver contents, WrapperProperties properties) {
        return new ContentRoutes(contents, properties.gateway().uploadSize().toBytes()).routes();
    }

    @Bean
    RouterFunction<ServerResponse> wrapperServiceRoutes(ServiceCatalogue catalogue) {
        return ServiceRoutes.of(catalogue);
    }

    @Bean
    RouterFunction<ServerResponse> wrapperConsoleRoutes(
            RunHistory history, ServiceCatalogue catalogue, ChangeFeed changes, RunControl runControl) {
        return new ConsoleRoutes(history, catalogue, changes).routes().and(new ConsoleActions(runControl).routes());
    }
}
