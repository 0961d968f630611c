package io.servicewrapper.internal.web;

import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.http.server.PathContainer;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.util.pattern.PathPattern;

/**
 * Decides which requests an endpoint leaves to the application's controllers. Only the path and the HTTP method count, so
 * a request that a controller refuses for its content type cannot reach the endpoint instead.
 */
public final class ControllerPrecedence {

    private static final Logger log = LoggerFactory.getLogger(ControllerPrecedence.class);

    /**
     * What is left to controllers.
     *
     * @param whole whether the endpoint is not served at all
     */
    record Ceded(boolean whole, List<PathPattern> paths) {
        boolean includes(PathContainer path) {
            return whole || paths.stream().anyMatch(pattern -> pattern.matches(path));
        }
    }

    private final SingletonSupplier<List<ControllerRoute>> controllers;
    private final Predicate<Operation> secured;

    /** {@code secured} tells whether an operation's handler has method security. */
    public ControllerPrecedence(
            ListableBeanFactory beans, MethodSecurityDetector security, Predicate<Operation> secured) {
        this.controllers = SingletonSupplier.of(() -> ControllerRoute.all(beans, security));
        this.secured = secured;
    }

    /** Logs each controller that it meets. It needs the handler mappings, so call it once the beans exist. */
    Ceded decide(Operation operation, PathPattern endpoint) {
        String method = operation.contract().method();
        String place = OperationsFileReader.problem(operation.name(), "the endpoint " + method + " " + endpoint);
        boolean whole = false;
        List<PathPattern> paths = new ArrayList<>();
        for (ControllerRoute controller : controllers.obtain()) {
            if (!controller.overlaps(method, endpoint)) {
                continue;
            }
            String rival = controller.name() + " at " + controller.pattern();
            if (!wins(controller, endpoint)) {
                log.info("{} is narrower than the controller {}, and takes its own requests", place, rival);
            } else if (secured.test(operation)) {
                log.warn(
                        "{} takes the place of the controller {}, since its handler has method security", place, rival);
            } else if (controller.takesAllOf(endpoint)) {
                whole = true;
                log.warn(
                        "{} is not served, since the controller {} goes on serving it. Change or remove the endpoint",
                        place,
                        rival);
            } else {
                paths.add(controller.pattern());
                log.warn("{} leaves the requests that fit the controller {} to it", place, rival);
            }
        }
        return new Ceded(whole, List.copyOf(paths));
    }

    /** A wider pattern gives way as it would to another controller, unless that would open a guarded route. */
    private static boolean wins(ControllerRoute controller, PathPattern endpoint) {
        return controller.hasPathOf(endpoint)
                || PathPattern.SPECIFICITY_COMPARATOR.compare(controller.pattern(), endpoint) <= 0
                || controller.secured().getAsBoolean();
    }
}
