package io.servicewrapper.internal.gateway;

import io.servicewrapper.internal.discovery.ServiceCatalogue;
import io.servicewrapper.internal.gateway.api.ChangeFeed;
import io.servicewrapper.internal.gateway.api.RunControl;
import io.servicewrapper.internal.gateway.console.ConsoleActions;
import io.servicewrapper.internal.gateway.console.ConsoleRoutes;
import io.servicewrapper.internal.gateway.history.RunHistory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.ServerResponse;

/** The pages at {@code /console}. */
@Configuration(proxyBeanMethods = false)
final class ConsoleConfiguration {
    @Bean
    RouterFunction<ServerResponse> wrapperConsoleRoutes(
            RunHistory history, ServiceCatalogue catalogue, ChangeFeed changes, RunControl runControl) {
        return new ConsoleRoutes(history, catalogue, changes).routes().and(new ConsoleActions(runControl).routes());
    }
}
