package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerStatus;
import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.rabbitmq.autoconfigure.RabbitAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class RabbitConfigurationTest {

    private final ApplicationContextRunner runner = new ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(RabbitAutoConfiguration.class))
            .withUserConfiguration(SettingsConfiguration.class, RabbitConfiguration.class)
            .withPropertyValues("wrapper.service.name=shop");

    @Test
    void withNoBrokerStartUpNamesTheThreeWaysOut() {
        runner.run(context -> assertThat(context)
                .getFailure()
                .rootCause()
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll("RABBITMQ_URL", "spring.rabbitmq", "wrapper-dev"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"wrapper.mq.url=amqp://", "spring.rabbitmq.addresses="})
    void aServiceStartsWhileItsBrokerDoesNotAnswer(String setting) throws IOException {
        try (var silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String address = "127.0.0.1:" + silent.getLocalPort();
            runner.withPropertyValues(setting + address).run(context -> {
                BrokerStatus status = context.getBean(Broker.class).status();
                assertThat(status.up()).isFalse();
                assertThat(status.note()).contains(address);
                silent.close();
            });
        }
    }
}
