package io.servicewrapper.internal.invoker.direct;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.support.SetupException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/**
 * Finds handlers by the types of the beans. It creates no bean, so a lazy one stays lazy, and a handler's bean may
 * depend on beans that depend on the operations.
 */
public final class HandlerScanner implements SmartInitializingSingleton {
    private final ConfigurableListableBeanFactory beans;
    private final Set<HandlerMethod> found = new LinkedHashSet<>();
    private final Set<String> annotatedOperations = new HashSet<>();
    private final Map<String, HandlerMethod> chosen = new HashMap<>();
    private boolean searched;

    public HandlerScanner(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    /** The annotated methods by their operation's name. */
    public Map<String, HandlerMethod> annotated(List<String> problems) {
        Map<String, HandlerMethod> handlers = new TreeMap<>();
        forEachAnnotated((operation, handler) -> {
            if (operation.isBlank()) {
                problems.add("Handler " + handler + " names no operation. Write @OperationHandler(\"my-operation\").");
                return;
            }
            HandlerMethod other = handlers.putIfAbsent(operation, handler);
            if (other != null) {
                problems.add("Operation \"" + operation + "\" has two handlers: " + other + " of bean \"" + other.bean()
                        + "\" and " + handler + " of bean \"" + handler.bean() + "\". Remove or rename one.");
            }
        });
        found.addAll(handlers.values());
        annotatedOperations.addAll(handlers.keySet());
        searched = true;
        return handlers;
    }

    /** The methods that a {@code handler} path names with its last two segments: none, one, or several overloads. */
    public List<HandlerMethod> at(String path) {
        String[] segments = path.split("\\.", -1);
        if (segments.length < 2) {
            return List.of();
        }
        String written = segments[segments.length - 2];
        String bean = beans.containsBean(written) ? written : StringUtils.uncapitalizeAsProperty(written);
        Class<?> type = beans.containsBean(bean) ? typeOf(bean) : null;
        if (type == null) {
            return List.of();
        }
        ReflectionUtils.MethodFilter named = method -> method.getName().equals(segments[segments.length - 1]);
        List<HandlerMethod> handlers = MethodIntrospector.selectMethods(type, named).stream()
                .map(method -> new HandlerMethod(bean, type, method))
                .toList();
        found.addAll(handlers);
        return handlers;
    }

    /** The operations that have an annotated method in a bean. */
    public Set<String> operations() {
        return searched
                ? Set.copyOf(annotatedOperations)
                : annotated(new ArrayList<>()).keySet();
    }

    /** The text with each {@code ${...}} filled as in Spring's own annotations, or as it is if one has no value. */
    public String fillPlaceholders(String text) {
        try {
            return Objects.requireNonNullElse(beans.resolveEmbeddedValue(text), text);
        } catch (IllegalArgumentException e) {
            return text;
        }
    }

    /** The method that runs an operation, once the operations are assembled. */
    public Optional<HandlerMethod> handlerOf(String operation) {
        return Optional.ofNullable(chosen.get(operation));
    }

    void choose(String operation, HandlerMethod handler) {
        chosen.put(operation, handler);
    }

    public ConfigurableListableBeanFactory beans() {
        return beans;
    }

    Object instance(HandlerMethod handler) {
        return beans.getBean(handler.bean());
    }

    boolean isSingleton(HandlerMethod handler) {
        return beans.isSingleton(handler.bean());
    }

    /** Reports what shows only once the beans exist. */
    @Override
    public void afterSingletonsInstantiated() {
        if (!searched) {
            return;
        }
        List<String> problems = new ArrayList<>();
        forEachAnnotated((operation, handler) -> {
            if (!annotatedOperations.contains(operation)) {
                problems.add("Handler " + handler + " is hidden by the declared type of bean \"" + handler.bean()
                        + "\". Let its @Bean method return " + handler.type().getSimpleName()
                        + ", or annotate the interface's method.");
            }
        });
        for (HandlerMethod handler : found) {
            try {
                if (beans.containsSingleton(handler.bean())) {
                    handler.invocableOn(instance(handler));
                }
            } catch (SetupException e) {
                problems.addAll(e.problems());
            }
        }
        if (!problems.isEmpty()) {
            throw new SetupException(problems);
        }
    }

    private void forEachAnnotated(BiConsumer<String, HandlerMethod> action) {
        MethodIntrospector.MetadataLookup<OperationHandler> lookup =
                method -> AnnotatedElementUtils.findMergedAnnotation(method, OperationHandler.class);
        for (String bean : beans.getBeanNamesForType(Object.class, true, false)) {
            Class<?> type = ScopedProxyUtils.isScopedTarget(bean) ? null : typeOf(bean);
            if (type != null && !type.getName().startsWith("org.springframework.")) {
                Map<Method, OperationHandler> methods = MethodIntrospector.selectMethods(type, lookup);
                methods.forEach((method, mark) -> action.accept(mark.value(), new HandlerMethod(bean, type, method)));
            }
        }
    }

    private @Nullable Class<?> typeOf(String bean) {
        String target = ScopedProxyUtils.getTargetBeanName(bean);
        String name = beans.containsBean(target) ? target : bean;
        Object instance = beans.containsSingleton(name) ? beans.getSingleton(name) : null;
        Class<?> type = AutoProxyUtils.determineTargetClass(beans, name);
        if (instance != null && !(instance instanceof FactoryBean<?>) && AopUtils.isAopProxy(instance)) {
            type = AopProxyUtils.ultimateTargetClass(instance);
        }
        return type == null ? null : ClassUtils.getUserClass(type);
    }
}
