package io.servicewrapper.internal.boot;

import java.util.stream.StreamSupport;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.ConfigurationPropertyState;
import org.springframework.core.env.Environment;

/** Tells whether the settings lead to RabbitMQ. */
final class RabbitSettings {

    private static final ConfigurationPropertyName BOOT = ConfigurationPropertyName.of("spring.rabbitmq");

    private RabbitSettings() {}

    /** Whether {@code wrapper.mq.url} or anything under {@code spring.rabbitmq} is set. */
    static boolean namesBroker(Environment environment) {
        boolean hasUrl = Binder.get(environment)
                .bind("wrapper.mq.url", String.class)
                .map(url -> url.isBlank() ? null : url)
                .isBound();
        return hasUrl || hasBootSettings(environment);
    }

    static boolean hasBootSettings(Environment environment) {
        return StreamSupport.stream(
                        ConfigurationPropertySources.get(environment).spliterator(), false)
                .anyMatch(source -> source.containsDescendantOf(BOOT) == ConfigurationPropertyState.PRESENT);
    }
}
