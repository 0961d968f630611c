package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.adapter.rabbit.RabbitBroker;
import io.servicewrapper.internal.adapter.rabbit.RabbitEndpoint;
import io.servicewrapper.internal.adapter.rabbit.RabbitOptions;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.support.SetupException;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** Wires RabbitMQ as the broker, unless there is one already. */
@Configuration(proxyBeanMethods = false)
class RabbitConfiguration {

    @Bean
    @ConditionalOnMissingBean
    Broker wrapperBroker(WrapperProperties properties, Environment environment, ApplicationContext context) {
        if (properties.compilerDirectives() && !CommandMode.isOn(environment)) {
            JitDirectives.addInBackground();
        }
        String url = properties.mq().url();
        if (url != null && !url.isBlank()) {
            return new RabbitBroker(RabbitEndpoint.fromUrl(url), options(properties, environment));
        }
        if (NoRabbitCondition.hasBootSettings(environment)) {
            return new RabbitBroker(BootRabbitModule.endpoint(context), options(properties, environment));
        }
        throw new SetupException("No broker is configured. Set RABBITMQ_URL (wrapper.mq.url), or set Spring Boot's"
                + " spring.rabbitmq.* properties, or add the dependency io.servicewrapper:wrapper-dev for an embedded"
                + " broker during development.");
    }

    @Bean
    IdleRabbitListenerCheck wrapperIdleRabbitListenerCheck(ApplicationContext context) {
        return new IdleRabbitListenerCheck(context);
    }

    private static RabbitOptions options(WrapperProperties properties, Environment environment) {
        WrapperProperties.Mq mq = properties.mq();
        return new RabbitOptions(
                properties.serviceName(),
                CommandMode.isOn(environment),
                mq.queueType() == WrapperProperties.QueueType.QUORUM,
                mq.prefetch(),
                mq.confirmTimeout(),
                RabbitOptions.defaultByteBudget());
    }
}
