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
import io.servicewrapper.internal.gateway.api.BrokerRunControl;
import io.servicewrapper.internal.gateway.api.BrokerSender;
import io.servicewrapper.internal.gateway.api.ChangeFeed;
import io.servicewrapper.internal.gateway.api.ContentRoutes;
import io.servicewrapper.internal.gateway.api.LiveChangeFeed;
import io.servicewrapper.internal.gateway.api.RunControl;
import io.servicewrapper.internal.gateway.api.RunEndNotifier;
import io.servicewrapper.internal.gateway.api.ServiceRoutes;
import io.servicewrapper.internal.gateway.api.WorkflowRoutes;
import io.servicewrapper.internal.gateway.auth.AuthInterceptor;
import io.servicewrapper.internal.gateway.auth.Authenticator;
import io.servicewrapper.internal.gateway.auth.AuthenticatorFactory;
import io.servicewrapper.internal.gateway.auth.LoginHandler;
import io.servicewrapper.internal.gateway.history.FinalRecordConsumer;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.state.IdempotencyKeyStore;
import io.servicewrapper.internal.support.Json;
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
@Import({HistoryConfiguration.class, ConsoleConfiguration.class})
public final class GatewayAutoConfiguration {
    @Bean
    @Lazy(false)
    Authenticator wrapperGatewayDoor(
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
    BrokerSender wrapperGatewaySender(EngineSettings settings, EnginePorts ports, WrapperProperties properties) {
        return new BrokerSender(
                ports.broker(),
                new WorkflowClient(
                        settings.interpreter(), ports, properties.mq().confirmTimeout(), Json.MAPPER::valueToTree));
    }

    @Bean
    BrokerRunControl wrapperSteering(
            BrokerSender sender,
            ServiceCatalogue catalogue,
            RunHistory history,
            EnginePorts ports,
            WrapperProperties properties) {
        var keys = new IdempotencyKeyStore(
                ports.state(), ports.clock(), properties.mq().confirmTimeout());
        return new BrokerRunControl(
                sender, catalogue, history, keys, properties.limits().toLimits());
    }

    @Bean
    FinalRecordConsumer wrapperRecordConsumer(Broker broker, RunHistory history) {
        return new FinalRecordConsumer(broker, history);
    }

    @Bean
    RunEndNotifier wrapperEndings(Broker broker, RunHistory history) {
        return new RunEndNotifier(broker, history);
    }

    @Bean
    LiveChangeFeed wrapperChanges(
            RunHistory history, StepEventSource events, ServiceCatalogue catalogue, RunEndNotifier endings) {
        return new LiveChangeFeed(history, events, catalogue, endings);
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
}
