package io.servicewrapper.internal.monitoring;

import io.servicewrapper.internal.support.Json;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import org.springframework.core.Ordered;
import org.springframework.web.HttpRequestHandler;
import org.springframework.web.servlet.handler.SimpleUrlHandlerMapping;

/** Serves {@code /health}. */
public final class HealthRoute implements HttpRequestHandler {

    private final HealthReport report;

    private HealthRoute(HealthReport report) {
        this.report = report;
    }

    /** A mapping behind the application's controllers, so that its own {@code /health} wins, and before static files. */
    public static SimpleUrlHandlerMapping mapping(HealthReport report) {
        return new SimpleUrlHandlerMapping(Map.of("/health", new HealthRoute(report)), Ordered.LOWEST_PRECEDENCE - 10);
    }

    @Override
    public void handleRequest(HttpServletRequest request, HttpServletResponse response) throws IOException {
        if (!request.getMethod().equals("GET") && !request.getMethod().equals("HEAD")) {
            response.setHeader("Allow", "GET, HEAD");
            response.setStatus(HttpServletResponse.SC_METHOD_NOT_ALLOWED);
            return;
        }
        HealthReport.Result result = report.now();
        response.setStatus(result.healthy() ? HttpServletResponse.SC_OK : HttpServletResponse.SC_SERVICE_UNAVAILABLE);
        response.setContentType("application/json");
        response.setHeader("Cache-Control", "no-store");
        response.getOutputStream().write(Json.bytes(result.body()));
    }
}
