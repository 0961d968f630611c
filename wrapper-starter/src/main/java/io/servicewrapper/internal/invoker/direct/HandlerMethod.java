package io.servicewrapper.internal.invoker.direct;

import io.servicewrapper.StepContext;
import io.servicewrapper.internal.support.SetupException;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedMethod;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.validation.annotation.Validated;

/**
 * A bean's method that runs an operation.
 *
 * @param type the bean's own class, behind any proxy
 */
public record HandlerMethod(String bean, Class<?> type, Method method) {

    /** The types of the parameters that take the input. A sound handler has at most one. */
    List<ResolvableType> inputs() {
        return IntStream.range(0, method.getParameterCount())
                .filter(i -> method.getParameterTypes()[i] != StepContext.class)
                .mapToObj(i -> ResolvableType.forMethodParameter(method, i, type))
                .toList();
    }

    /** The validation groups if the input is marked {@code @Valid} or {@code @Validated}. None means the default one. */
    Optional<Class<?>[]> validationGroups() {
        return Stream.of(new AnnotatedMethod(method).getMethodParameters())
                .filter(parameter -> parameter.getParameterType() != StepContext.class)
                .flatMap(parameter -> Stream.of(parameter.getParameterAnnotations()))
                .flatMap(mark -> groupsOf(mark).stream())
                .max(Comparator.comparingInt(groups -> groups.length));
    }

    private static Optional<Class<?>[]> groupsOf(Annotation mark) {
        return mark.annotationType().getName().equals("jakarta.validation.Valid")
                ? Optional.of(new Class<?>[0])
                : Optional.ofNullable(AnnotationUtils.getAnnotation(mark, Validated.class))
                        .map(Validated::value);
    }

    /** The type of the output, once a {@code CompletionStage} has completed. */
    ResolvableType result() {
        ResolvableType result = ResolvableType.forMethodReturnType(method, type);
        return CompletionStage.class.isAssignableFrom(result.toClass())
                ? result.as(CompletionStage.class).getGeneric()
                : result;
    }

    /**
     * The method to call on this instance, so that the call passes through its proxy.
     *
     * @throws SetupException if the proxy would not see the call
     */
    Method invocableOn(Object instance) {
        int modifiers = method.getModifiers();
        if (AopUtils.isCglibProxy(instance) && (Modifier.isFinal(modifiers) || Modifier.isPrivate(modifiers))) {
            throw unreachable();
        }
        Method invocable = method.getDeclaringClass().isInstance(instance)
                ? method
                : Stream.of(instance.getClass().getInterfaces())
                        .flatMap(each -> Stream.of(each.getMethods()))
                        .filter(each ->
                                AopUtils.getMostSpecificMethod(each, type).equals(method))
                        .findFirst()
                        .orElseThrow(this::unreachable);
        ReflectionUtils.makeAccessible(invocable);
        return invocable;
    }

    private SetupException unreachable() {
        return new SetupException(
                "Handler " + this + " cannot be called through the proxy of bean \"" + bean
                        + "\". Make it neither private nor final, and if the bean is proxied by its interfaces, declare it in one.");
    }

    @Override
    public String toString() {
        return type.getSimpleName() + "." + method.getName();
    }
}
