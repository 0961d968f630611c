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
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * The module for RabbitMQ of the application's own Spring Boot, if it has that. Boot 4.2 gave the module and its package
 * new names, so its beans are reached by reflection.
 */
final class BootRabbitModule {

    private static final String PACKAGE = RabbitModuleFilter.isBeforeRenaming(SpringBootVersion.getVersion())
            ? "org.springframework.boot.amqp.autoconfigure."
            : RabbitModuleFilter.PACKAGE;

    private BootRabbitModule() {}

    /** Boot's {@code RabbitConnectionDetails}, which is empty for an application without the module. */
    private static Optional<Class<?>> detailsType(@Nullable ClassLoader loader) {
        return type("RabbitConnectionDetails", loader);
    }

    /** Whether a bean names a broker. Boot's own does not count, since with no settings it points to localhost. */
    static boolean hasOwnDetails(ApplicationContext context) {
        return detailsType(context.getClassLoader()).stream()
                .flatMap(type -> context.getBeanProvider(type).stream())
                .anyMatch(details -> !details.getClass().getSimpleName().equals("PropertiesRabbitConnectionDetails"));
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
        return Optional.of(PACKAGE + simpleName)
                .filter(name -> ClassUtils.isPresent(name, loader))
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
