package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.invoker.http.HttpInvokerFactory;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.web.EndpointRoutes;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Import;

class HttpConfigurationTest {
    @EnableConfigurationProperties(WrapperProperties.class)
    @Import({HttpConfiguration.class, EndpointConfiguration.class})
    static class WithoutWebServer {}

    private final ApplicationContextRunner runner = new ApplicationContextRunner()
            .withUserConfiguration(WithoutWebServer.class)
            .withBean(OperationRegistry.class, () -> new OperationRegistry("shop", List.of()));

    @Test
    void aBaseUrlBringsTheHealthIndicator() {
        runner.withPropertyValues("wrapper.service.execution.baseUrl=http://127.0.0.1:3000")
                .run(context -> assertThat(context).getBean("wrappedService").isInstanceOf(HealthIndicator.class));
    }

    @Test
    void withoutAWebServerThereAreInvokersButNoEndpoints() {
        runner.run(context ->
                assertThat(context).hasSingleBean(HttpInvokerFactory.class).doesNotHaveBean(EndpointRoutes.class));
    }
}
