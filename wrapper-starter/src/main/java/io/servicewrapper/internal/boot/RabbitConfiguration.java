package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.adapter.rabbit.RabbitBroker;
import io.servicewrapper.internal.adapter.rabbit.RabbitEndpoint;
import io.servicewrapper.internal.adapter.rabbit.RabbitOptions;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.boot.settings.WrapperSwitch;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.support.SetupException;
import java.util.List;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** Wires the broker: RabbitMQ if settings or a bean name one, and else a fallback. */
@Configuration(proxyBeanMethods = false)
class RabbitConfiguration {

    @Bean
    @ConditionalOnMissingBean
    Broker wrapperBroker(
            WrapperProperties properties,
            Environment environment,
            ApplicationContext context,
            List<LocalFallback> fallbacks) {
        String url = properties.mq().url();
        if (url == null && !RabbitSettings.hasBootSettings(environment) && !BootRabbitModule.hasOwnDetails(context)) {
            return fallbacks.stream()
                    .findFirst()
                    .orElseThrow(RabbitConfiguration::noBroker)
                    .broker(properties);
        }
        if (properties.compilerDirectives() && !CommandMode.isOn(environment)) {
            JitDirectives.addInBackground();
        }
        return new RabbitBroker(
                url != null ? RabbitEndpoint.fromUrl(url) : BootRabbitModule.endpoint(context),
                options(properties, environment));
    }

    private static SetupException noBroker() {
        return new SetupException("No broker is configured. Set RABBITMQ_URL (wrapper.mq.url), or set Spring Boot's"
                + " spring.rabbitmq.* properties, or add the dependency io.servicewrapper:wrapper-dev for an embedded"
                + " broker during development." + WrapperSwitch.HINT);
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
