package io.servicewrapper.internal.gateway;

import io.servicewrapper.internal.boot.CommandMode;
import io.servicewrapper.internal.boot.settings.WrapperSwitch;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Matches if the gateway is enabled, except in a CLI command, which must not consume a shared broker's records. */
final class GatewayCondition implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
        Environment environment = context.getEnvironment();
        return WrapperSwitch.isOn(environment)
                && Binder.get(environment)
                        .bind("wrapper.gateway.enabled", Boolean.class)
                        .orElseGet(() -> false)
                && !CommandMode.isOn(environment);
    }
}
