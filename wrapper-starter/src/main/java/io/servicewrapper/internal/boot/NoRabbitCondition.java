package io.servicewrapper.internal.boot;

import java.util.stream.StreamSupport;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.ConfigurationPropertyState;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Matches when neither {@code wrapper.mq.url} nor anything under {@code spring.rabbitmq} is set. */
public final class NoRabbitCondition implements Condition {

    private static final ConfigurationPropertyName BOOT = ConfigurationPropertyName.of("spring.rabbitmq");

    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
        return holds(context.getEnvironment());
    }

    public static boolean holds(Environment environment) {
        boolean hasUrl = Binder.get(environment)
                .bind("wrapper.mq.url", String.class)
                .map(url -> url.isBlank() ? null : url)
                .isBound();
        return !hasUrl && !hasBootSettings(environment);
    }

    static boolean hasBootSettings(Environment environment) {
        return StreamSupport.stream(
                        ConfigurationPropertySources.get(environment).spliterator(), false)
                .anyMatch(source -> source.containsDescendantOf(BOOT) == ConfigurationPropertyState.PRESENT);
    }
}
