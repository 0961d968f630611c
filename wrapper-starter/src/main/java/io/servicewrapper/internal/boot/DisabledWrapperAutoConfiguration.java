package io.servicewrapper.internal.boot;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.OperationException;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.boot.settings.WrapperSwitch;
import io.servicewrapper.spi.ObjectStore;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** With {@code wrapper.enabled=false}, lets the beans that inject the wrapper's API start. Each use of it fails. */
@AutoConfiguration
@Conditional(DisabledWrapperAutoConfiguration.WhenOff.class)
public final class DisabledWrapperAutoConfiguration {

    private static final Logger log = LoggerFactory.getLogger(DisabledWrapperAutoConfiguration.class);

    static final class WhenOff implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            return !WrapperSwitch.isOn(context.getEnvironment());
        }
    }

    @Bean
    @ConditionalOnMissingBean
    Workflows wrapperDisabledWorkflows() {
        return refusing(Workflows.class);
    }

    @Bean
    @ConditionalOnMissingBean
    ContentResolver wrapperDisabledContentResolver() {
        return ContentResolver.builder(refusing(ObjectStore.class)).build();
    }

    private static <T> T refusing(Class<T> api) {
        InvocationHandler refusal = (proxy, method, arguments) -> switch (method.getName()) {
            case "equals" -> proxy == arguments[0];
            case "hashCode" -> System.identityHashCode(proxy);
            case "toString" -> api.getSimpleName() + "[turned off]";
            default -> refuse(method);
        };
        return api.cast(Proxy.newProxyInstance(api.getClassLoader(), new Class<?>[] {api}, refusal));
    }

    private static CompletableFuture<?> refuse(Method method) {
        var off = new OperationException(
                503, "WRAPPER_DISABLED", "The wrapper is turned off. Set wrapper.enabled=true, or mock this bean");
        if (method.getReturnType() != CompletableFuture.class) {
            throw off;
        }
        // Many callers never look at the future.
        log.warn("Workflows.{} has sent nothing, since wrapper.enabled is false", method.getName());
        return CompletableFuture.failedFuture(off);
    }
}
