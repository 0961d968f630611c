package io.servicewrapper.internal.web;

import java.lang.reflect.Method;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.aop.PointcutAdvisor;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.core.annotation.MergedAnnotations;

/** Tells whether Spring Security guards a method. It names no class of Spring Security, which may not be there. */
public final class MethodSecurityDetector {

    private static final List<String> ANNOTATIONS = List.of(
            "org.springframework.security.access.prepost.PreAuthorize",
            "org.springframework.security.access.prepost.PostAuthorize",
            "org.springframework.security.access.annotation.Secured",
            "jakarta.annotation.security.RolesAllowed",
            "jakarta.annotation.security.DenyAll");

    private final ListableBeanFactory beans;

    public MethodSecurityDetector(ListableBeanFactory beans) {
        this.beans = beans;
    }

    /** An annotation alone is not enough: it does nothing unless the application has enabled its kind. */
    public boolean guards(Class<?> type, Method method) {
        return isAnnotated(type, method)
                && beans.getBeansOfType(PointcutAdvisor.class).values().stream()
                        .filter(advisor -> advisor.getClass().getName().startsWith("org.springframework.security."))
                        .map(PointcutAdvisor::getPointcut)
                        .anyMatch(pointcut -> pointcut.getClassFilter().matches(type)
                                && pointcut.getMethodMatcher().matches(method, type));
    }

    private static boolean isAnnotated(Class<?> type, Method method) {
        return Stream.of(method, type)
                .map(element -> MergedAnnotations.from(element, MergedAnnotations.SearchStrategy.TYPE_HIERARCHY))
                .anyMatch(found -> ANNOTATIONS.stream().anyMatch(found::isPresent));
    }
}
