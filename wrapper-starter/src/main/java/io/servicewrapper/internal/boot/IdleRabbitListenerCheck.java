package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.support.SetupException;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.stream.Stream;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.amqp.rabbit.config.RabbitListenerConfigUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationContext;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Stops an application with a {@code @RabbitListener} that nothing would start. Release 0.1.0 brought Spring Boot's
 * module for RabbitMQ, and an application that relied on that still compiles, but would silently take no messages.
 */
final class IdleRabbitListenerCheck implements SmartInitializingSingleton {

    private final ApplicationContext context;

    IdleRabbitListenerCheck(ApplicationContext context) {
        this.context = context;
    }

    @Override
    public void afterSingletonsInstantiated() {
        if (BootRabbitModule.detailsType(context.getClassLoader()).isPresent()
                || context.containsBean(RabbitListenerConfigUtils.RABBIT_LISTENER_ANNOTATION_PROCESSOR_BEAN_NAME)) {
            return;
        }
        for (String name : context.getBeanDefinitionNames()) {
            Class<?> type = context.getType(name, false);
            if (type != null && !type.getName().startsWith("org.springframework.") && listens(type)) {
                throw new SetupException(ClassUtils.getUserClass(type).getName()
                        + " has a @RabbitListener that nothing would start. Add the dependency"
                        + " org.springframework.boot:spring-boot-starter-rabbitmq, which is named"
                        + " spring-boot-starter-amqp in Spring Boot 4.0 and 4.1.");
            }
        }
    }

    private static boolean listens(Class<?> type) {
        Method[] methods;
        try {
            methods = ReflectionUtils.getAllDeclaredMethods(type);
        } catch (IllegalStateException namesAnAbsentClass) {
            // Only a lazy bean gets this far, and it could not be made.
            return false;
        }
        return Stream.<AnnotatedElement>concat(Stream.of(type), Stream.of(methods))
                .anyMatch(element -> MergedAnnotations.from(element, SearchStrategy.TYPE_HIERARCHY)
                        .isPresent(RabbitListener.class));
    }
}
