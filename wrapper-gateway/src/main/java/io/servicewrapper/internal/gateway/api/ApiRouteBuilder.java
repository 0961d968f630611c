package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.OperationException;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.gateway.error.GatewayErrors;
import io.servicewrapper.internal.web.EndpointResponses;
import io.servicewrapper.spi.StorageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.springframework.http.HttpMethod;
import org.springframework.web.servlet.function.RequestPredicates;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;
import tools.jackson.databind.JsonNode;

/** Collects routes, so that each refuses in the same way: an unknown parameter, a wrong method, or a failure. */
final class ApiRouteBuilder {
    interface Handler {
        ServerResponse handle(ServerRequest request, QueryParameters query) throws IOException;
    }

    private final RouterFunctions.Builder routes = RouterFunctions.route();
    private final Map<String, Set<String>> methods = new LinkedHashMap<>();

    ApiRouteBuilder get(String path, List<String> parameters, Handler handler) {
        return add(HttpMethod.GET, path, parameters, handler);
    }

    ApiRouteBuilder post(String path, List<String> parameters, Handler handler) {
        return add(HttpMethod.POST, path, parameters, handler);
    }

    RouterFunction<ServerResponse> build() {
        methods.forEach((path, names) -> {
            String allowed = String.join(", ", names);
            Failure failure = GatewayErrors.of(405, "METHOD_NOT_ALLOWED", "This route takes " + allowed)
                    .failure();
            routes.route(
                    RequestPredicates.path(path),
                    request -> EndpointResponses.failure(failure, request, Map.of("Allow", allowed)));
        });
        return routes.build();
    }

    static ServerResponse ok(JsonNode body) {
        return EndpointResponses.output(ServerResponse.ok().header("Cache-Control", "no-store"), body);
    }

    private ApiRouteBuilder add(HttpMethod method, String path, List<String> parameters, Handler handler) {
        methods.computeIfAbsent(path, key -> new TreeSet<>()).add(method.name());
        routes.route(RequestPredicates.method(method).and(RequestPredicates.path(path)), request -> {
            Failure failure;
            try {
                return handler.handle(request, new QueryParameters(request, parameters));
            } catch (FailureException e) {
                failure = e.failure();
            } catch (OperationException e) {
                failure = Failure.reported(e);
            } catch (StorageException e) {
                failure = ErrorCode.STORAGE_UNAVAILABLE.failure(String.valueOf(e.getMessage()));
            } catch (IOException | UncheckedIOException e) {
                failure = ErrorCode.CONNECTION_FAILED.failure("The transfer broke off: " + e.getMessage());
            }
            return EndpointResponses.failure(failure, request, Map.of());
        });
        return this;
    }
}
