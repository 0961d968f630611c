package io.servicewrapper.internal.gateway;

import io.servicewrapper.internal.boot.CommandMode;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** The gateway is enabled, and this is no command, which must not take records off a shared broker. */
final class GatewayCondition implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
        Environment environment = context.getEnvironment();
        return Binder.get(environment)
                        .bind("wrapper.gateway.enabled", Boolean.class)
                        .orElseGet(() -> false)
                && !CommandMode.isOn(environment);
    }
}
