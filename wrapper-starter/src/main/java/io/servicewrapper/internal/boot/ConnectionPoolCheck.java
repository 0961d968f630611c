package io.servicewrapper.internal.boot;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Finds the application's connection pools that its handlers could empty. It creates no bean and no connection. */
final class ConnectionPoolCheck {

    /** Those of HikariCP, Tomcat, DBCP, and Oracle UCP or c3p0. They are called by name, since each library is optional. */
    private static final List<String> SIZE_GETTERS =
            List.of("getMaximumPoolSize", "getMaxActive", "getMaxTotal", "getMaxPoolSize");

    private ConnectionPoolCheck() {}

    /** @param workers the value of {@code wrapper.concurrency} */
    static List<String> warnings(OperationRegistry operations, int workers, ConfigurableListableBeanFactory beans) {
        List<Operation> handlers =
                operations.all().stream().filter(Operation::direct).toList();
        long atOnce = Math.min(
                workers,
                handlers.stream()
                        .mapToLong(each -> requireNonNullElse(each.contract().concurrency(), workers))
                        .sum());
        List<String> unlimited = handlers.stream()
                .filter(each -> each.contract().concurrency() == null)
                .map(Operation::name)
                .toList();
        List<String> warnings = new ArrayList<>();
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        for (String name : beans.getBeanNamesForType(DataSource.class, false, false)) {
            if (!beans.containsSingleton(name)) {
                continue;
            }
            Object pool = unwrapped(beans.getBean(name));
            int size = sizeOf(pool);
            if (size > 0 && atOnce > size && seen.add(pool)) {
                warnings.add("Up to " + atOnce + " handlers run at once, but the pool of the bean \"" + name + "\" has "
                        + size + " connections, so they can leave none for web requests. Limit the operations that use"
                        + " it with @OperationHandler(concurrency = ...), lower wrapper.concurrency, or enlarge the pool."
                        + (unlimited.isEmpty() ? "" : " These operations have no limit: " + unlimited));
            }
        }
        return warnings;
    }

    /** The pool behind AOP proxies and Spring's {@code DelegatingDataSource}s. */
    private static Object unwrapped(Object source) {
        Object target = AopProxyUtils.getSingletonTarget(source);
        if (target == null) {
            target = property(source, "getTargetDataSource");
        }
        return target == null ? source : unwrapped(target);
    }

    /** Not above 0 for a pool with no bound, and for what is no known pool. */
    private static int sizeOf(Object pool) {
        for (String getter : SIZE_GETTERS) {
            if (property(pool, getter) instanceof Integer size) {
                return size;
            }
        }
        return 0;
    }

    private static @Nullable Object property(Object bean, String getter) {
        Method method = ClassUtils.getMethodIfAvailable(bean.getClass(), getter);
        try {
            return method == null ? null : ReflectionUtils.invokeMethod(method, bean);
        } catch (RuntimeException e) {
            // A data source that will not tell its size must not stop the application.
            return null;
        }
    }
}
