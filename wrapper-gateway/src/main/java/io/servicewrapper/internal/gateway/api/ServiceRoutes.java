package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.internal.discovery.ServiceCatalogue;
import java.util.List;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.ServerResponse;

/** Serves the catalogue. */
public final class ServiceRoutes {
    private ServiceRoutes() {}

    public static RouterFunction<ServerResponse> of(ServiceCatalogue catalogue) {
        return new ApiRouteBuilder()
                .get(
                        "/services",
                        List.of(),
                        (request, query) -> ApiRouteBuilder.ok(ApiResponses.services(catalogue.services())))
                .build();
    }
}
