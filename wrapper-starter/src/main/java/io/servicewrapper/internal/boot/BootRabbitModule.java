package io.servicewrapper.internal.boot;

import static java.util.Objects.requireNonNull;

import com.rabbitmq.client.Address;
import io.servicewrapper.internal.adapter.rabbit.RabbitEndpoint;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.amqp.rabbit.connection.RabbitConnectionFactoryBean;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Spring Boot's module for RabbitMQ, if the application has it. Boot 4.2 gave the module and its package new names, and
 * an application with both does not start. So the starter depends on neither, and reaches the beans by reflection.
 */
final class BootRabbitModule {

    private static final List<String> PACKAGES =
            List.of("org.springframework.boot.rabbitmq.autoconfigure.", "org.springframework.boot.amqp.autoconfigure.");

    private BootRabbitModule() {}

    /** Boot's {@code RabbitConnectionDetails}, which is empty for an application without the module. */
    static Optional<Class<?>> detailsType(@Nullable ClassLoader loader) {
        return type("RabbitConnectionDetails", loader);
    }

    /** The broker that the module's beans describe. Where there are none, {@code spring.rabbitmq.*} does. */
    static RabbitEndpoint endpoint(ApplicationContext context) {
        Object details = bean(detailsType(context.getClassLoader()), context);
        if (details == null) {
            return SpringRabbitSettings.of(context.getEnvironment()).endpoint(context);
        }
        List<Address> addresses = ((List<?>) requireNonNull(call(details, "getAddresses")))
                .stream().map(BootRabbitModule::address).toList();
        return RabbitEndpoint.fromBoot(
                factory -> configure(factory, details, context), addresses, (SslBundle) call(details, "getSslBundle"));
    }

    private static void configure(RabbitConnectionFactoryBean factory, Object details, ApplicationContext context) {
        Object configurer = bean(type("RabbitConnectionFactoryBeanConfigurer", context.getClassLoader()), context);
        if (configurer != null) {
            call(configurer, "configure", factory);
            return;
        }
        // The application has details of its own, and has turned Boot's auto-configuration off.
        SpringRabbitSettings.of(context.getEnvironment()).configure(factory, context);
        Optional.ofNullable((String) call(details, "getUsername")).ifPresent(factory::setUsername);
        Optional.ofNullable((String) call(details, "getPassword")).ifPresent(factory::setPassword);
        Optional.ofNullable((String) call(details, "getVirtualHost")).ifPresent(factory::setVirtualHost);
    }

    private static Address address(Object boots) {
        return new Address((String) call(boots, "host"), (Integer) requireNonNull(call(boots, "port")));
    }

    private static Optional<Class<?>> type(String simpleName, @Nullable ClassLoader loader) {
        return PACKAGES.stream()
                .map(prefix -> prefix + simpleName)
                .filter(name -> ClassUtils.isPresent(name, loader))
                .findFirst()
                .map(name -> ClassUtils.resolveClassName(name, loader));
    }

    private static @Nullable Object bean(Optional<Class<?>> type, ApplicationContext context) {
        return type.isPresent() ? context.getBeanProvider(type.get()).getIfAvailable() : null;
    }

    private static @Nullable Object call(Object target, String name, Object... arguments) {
        Class<?>[] types = Stream.of(arguments).map(Object::getClass).toArray(Class<?>[]::new);
        Method method = ClassUtils.getMethod(target.getClass(), name, types);
        // The method is public, but the class of a bean often is not.
        ReflectionUtils.makeAccessible(method);
        return ReflectionUtils.invokeMethod(method, target, arguments);
    }
}
