package io.servicewrapper.internal.web;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.invoker.http.PathTemplate;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.SetupException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.core.env.Environment;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.PathContainer;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.RequestPredicate;
import org.springframework.web.servlet.function.RequestPredicates;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.servlet.function.support.RouterFunctionMapping;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;
import org.springframework.web.util.pattern.PatternParseException;

/** The routes of the direct operations that declare an endpoint. */
public final class EndpointRoutes implements SmartInitializingSingleton {
    /** After the application's controllers, and before its static resources. */
    private static final int WRONG_METHOD_ORDER = 1000;

    private record Route(
            Operation operation,
            PathPattern pattern,
            RequestPredicate path,
            SingletonSupplier<ControllerPrecedence.Ceded> ceded) {
        boolean takes(ServerRequest request) {
            PathContainer asked = request.requestPath().pathWithinApplication();
            return pattern.matches(asked) && !ceded.obtain().includes(asked);
        }

        String method() {
            return operation.contract().method();
        }
    }

    private final List<Route> routes = new ArrayList<>();
    private final OperationRegistry operations;
    private final EndpointHandler handler;

    /**
     * Works out the routes.
     *
     * @throws SetupException if an endpoint is no valid path, or two operations share one
     */
    public EndpointRoutes(OperationRegistry operations, EndpointHandler handler, ControllerPrecedence controllers) {
        this.operations = operations;
        this.handler = handler;
        List<String> problems = new ArrayList<>();
        Map<String, String> owners = new HashMap<>();
        for (Operation operation : operations.all()) {
            String endpoint = operation.contract().endpoint();
            if (!operation.direct() || endpoint == null) {
                continue;
            }
            String path = new PathTemplate(endpoint).route();
            String method = operation.contract().method();
            String place = OperationsFileReader.problem(operation.name(), "the endpoint " + method + " " + path);
            String owner = owners.putIfAbsent(method + path.replaceAll("\\{[^}]*}", "{}"), operation.name());
            if (owner != null) {
                problems.add(place + " is also that of \"" + owner + "\". Change the path or the method of one.");
            }
            try {
                PathPattern pattern = PathPatternParser.defaultInstance.parse(path);
                routes.add(new Route(
                        operation,
                        pattern,
                        RequestPredicates.path(path),
                        SingletonSupplier.of(() -> controllers.decide(operation, pattern))));
            } catch (PatternParseException e) {
                problems.add(place + " is no valid path (" + e.getMessage() + "). Write it like /api/users/{id}.");
            }
        }
        if (!problems.isEmpty()) {
            throw new SetupException(problems);
        }
        // The first match wins, so /users/me must come before /users/{id}.
        routes.sort(Comparator.comparing(Route::pattern, PathPattern.SPECIFICITY_COMPARATOR));
    }

    /** Has start-up tell of the controllers that share a path with an endpoint. */
    @Override
    public void afterSingletonsInstantiated() {
        routes.forEach(route -> route.ceded().obtain());
    }

    /** The operations whose endpoint is served, in their own order. */
    public OperationRegistry served() {
        Set<String> names = routes.stream()
                .filter(route -> !route.ceded().obtain().whole())
                .map(route -> route.operation().name())
                .collect(Collectors.toSet());
        return new OperationRegistry(
                operations.service(),
                operations.all().stream()
                        .filter(each -> names.contains(each.name()))
                        .toList());
    }

    public RouterFunction<ServerResponse> routes() {
        return routes.stream()
                .map(route -> RouterFunctions.<ServerResponse>route(
                        RequestPredicates.method(HttpMethod.valueOf(route.method()))
                                .and(route::takes)
                                .and(route.path()),
                        request -> handler.handle(route.operation(), request)))
                .reduce(RouterFunction::and)
                .orElse(request -> Optional.empty());
    }

    /** Answers 405 where an endpoint's path is asked with a method that nothing in the application takes. */
    public HandlerMapping wrongMethods() {
        RouterFunction<ServerResponse> refusals = this::refusal;
        RouterFunctionMapping mapping = new RouterFunctionMapping(refusals);
        mapping.setOrder(WRONG_METHOD_ORDER);
        return mapping;
    }

    /** Answers for an endpoint whose upload the web server has refused. */
    public HandlerExceptionResolver refusedUploads() {
        return new UploadErrorResolver(request -> routes.stream()
                .filter(route -> route.method().equals(request.method().name()))
                .filter(route -> route.takes(request))
                .map(Route::operation)
                .findFirst());
    }

    /** The upload limit is the application's, so it is never changed. A default that nobody chose is pointed out. */
    public void warnOfDefaultUploadLimit(Environment environment) {
        List<String> names = routes.stream()
                .map(Route::operation)
                .filter(EndpointRoutes::takesUploads)
                .map(Operation::name)
                .toList();
        if (!names.isEmpty() && !environment.containsProperty("spring.servlet.multipart.max-file-size")) {
            LoggerFactory.getLogger(EndpointRoutes.class)
                    .warn(
                            "Uploads to the endpoints of {} are limited to Spring Boot's default of 1 MB a file."
                                    + " Set spring.servlet.multipart.max-file-size and max-request-size to what they need",
                            names);
        }
    }

    private static boolean takesUploads(Operation operation) {
        SchemaOutline input = operation.contract().input().outline();
        return input.names().stream().map(input::field).anyMatch(MultipartInputReader::takesUpload);
    }

    private Optional<HandlerFunction<ServerResponse>> refusal(ServerRequest request) {
        String allowed = routes.stream()
                .filter(route -> route.takes(request))
                .map(Route::method)
                .distinct()
                .sorted()
                .collect(Collectors.joining(", "));
        if (allowed.isEmpty() || request.method().equals(HttpMethod.OPTIONS)) {
            return Optional.empty();
        }
        Failure failure = Failure.reported(405, "METHOD_NOT_ALLOWED", "This endpoint takes " + allowed, List.of());
        return Optional.of(refused -> EndpointResponses.failure(failure, refused, Map.of("Allow", allowed)));
    }
}
