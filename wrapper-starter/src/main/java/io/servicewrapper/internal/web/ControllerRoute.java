package io.servicewrapper.internal.web;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.http.server.PathContainer;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.handler.AbstractUrlHandlerMapping;
import org.springframework.web.servlet.mvc.Controller;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.RequestMappingInfoHandlerMapping;
import org.springframework.web.servlet.support.WebContentGenerator;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;
import org.springframework.web.util.pattern.PatternParseException;

/**
 * One path of one of the application's controllers.
 *
 * @param methods the HTTP methods that it takes, or none if it takes all
 * @param secured whether method security guards it
 */
record ControllerRoute(String name, PathPattern pattern, List<String> methods, BooleanSupplier secured) {

    private static final Pattern VARIABLE = Pattern.compile("\\{(?:[^{}]|\\{[^{}]*})*}");

    /** Those of annotated controllers, and of view controllers. */
    static List<ControllerRoute> all(ListableBeanFactory beans, MethodSecurityDetector security) {
        List<ControllerRoute> routes = new ArrayList<>();
        for (var mapping :
                beans.getBeansOfType(RequestMappingInfoHandlerMapping.class).values()) {
            mapping.getHandlerMethods().forEach((info, handler) -> routes.addAll(of(info, handler, security)));
        }
        for (var mapping : beans.getBeansOfType(AbstractUrlHandlerMapping.class).values()) {
            mapping.getHandlerMap().forEach((path, handler) -> {
                if (handler instanceof Controller controller) {
                    parse(path).ifPresent(pattern -> routes.add(of(pattern, controller)));
                }
            });
        }
        return routes;
    }

    private static List<ControllerRoute> of(
            RequestMappingInfo info, HandlerMethod handler, MethodSecurityDetector security) {
        String name = handler.getBeanType().getSimpleName() + "."
                + handler.getMethod().getName();
        List<String> methods =
                info.getMethodsCondition().getMethods().stream().map(Enum::name).toList();
        return info.getPatternValues().stream()
                .flatMap(path -> parse(path).stream())
                .map(pattern -> new ControllerRoute(
                        name, pattern, methods, () -> security.guards(handler.getBeanType(), handler.getMethod())))
                .toList();
    }

    private static ControllerRoute of(PathPattern pattern, Controller controller) {
        String[] methods = controller instanceof WebContentGenerator known ? known.getSupportedMethods() : null;
        return new ControllerRoute(
                controller.getClass().getSimpleName(),
                pattern,
                methods == null ? List.of() : List.of(methods),
                () -> false);
    }

    /** Only the older Ant matcher allows a path that cannot be parsed. */
    private static Optional<PathPattern> parse(String path) {
        try {
            return Optional.of(PathPatternParser.defaultInstance.parse(path));
        } catch (PatternParseException e) {
            return Optional.empty();
        }
    }

    /** Whether some request may fit both this route and that one. */
    boolean overlaps(String method, PathPattern other) {
        if (!methods.isEmpty() && !methods.contains(method)) {
            return false;
        }
        String[] own = shape(pattern).split("/", -1);
        String[] others = shape(other).split("/", -1);
        for (int i = 0; i < Math.min(own.length, others.length); i++) {
            if (takesTheRest(own[i]) || takesTheRest(others[i])) {
                return other.hasPatternSyntax() || takesAllOf(other);
            }
            if (!own[i].equals(others[i]) && isLiteral(own[i]) && isLiteral(others[i])) {
                return false;
            }
        }
        if (!other.hasPatternSyntax()) {
            return takesAllOf(other);
        }
        if (!pattern.hasPatternSyntax()) {
            return matches(other, pattern);
        }
        // /orders/{id}/** also takes /orders/7.
        String[] longer = own.length > others.length ? own : others;
        return own.length == others.length || takesTheRest(longer[Math.min(own.length, others.length)]);
    }

    /** Whether the paths differ only in their variables, or that one is a plain path that fits this one. */
    boolean takesAllOf(PathPattern other) {
        return other.hasPatternSyntax() ? hasPathOf(other) : matches(pattern, other);
    }

    boolean hasPathOf(PathPattern other) {
        return shape(pattern).equals(shape(other));
    }

    private static boolean matches(PathPattern pattern, PathPattern plain) {
        return pattern.matches(PathContainer.parsePath(plain.getPatternString()));
    }

    private static String shape(PathPattern pattern) {
        return VARIABLE.matcher(pattern.getPatternString().replaceAll("\\{\\*\\w+}", "**"))
                .replaceAll("*");
    }

    private static boolean takesTheRest(String segment) {
        return segment.equals("**");
    }

    private static boolean isLiteral(String segment) {
        return !segment.contains("*") && !segment.contains("?");
    }
}
