package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.boot.settings.WrapperSwitch;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Matches unless {@code wrapper.enabled} is false. */
public final class WrapperEnabledCondition implements Condition {

    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
        return WrapperSwitch.isOn(context.getEnvironment());
    }
}
