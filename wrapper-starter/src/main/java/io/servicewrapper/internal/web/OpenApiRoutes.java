package io.servicewrapper.internal.web;

import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.springframework.core.Ordered;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PropertiesLoaderUtils;
import org.springframework.http.CacheControl;
import org.springframework.http.HttpMethod;
import org.springframework.http.MediaType;
import org.springframework.http.MediaTypeFactory;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.servlet.function.support.RouterFunctionMapping;
import tools.jackson.databind.node.ObjectNode;

/** Serves {@code /openapi.json}, and Swagger UI at {@code /docs}. */
public final class OpenApiRoutes {
    private static final String DOCUMENT = "/openapi.json";
    private static final String WEBJAR = "META-INF/maven/org.webjars/swagger-ui/pom.properties";
    private static final String OWN_FILES = "io/servicewrapper/internal/endpoint/";
    /** Whatever a description links to, the page loads nothing from elsewhere. */
    private static final String POLICY = "default-src 'self'; img-src 'self' data: blob:;"
            + " style-src 'self' 'unsafe-inline'; frame-ancestors 'self'; base-uri 'none'";

    private final SingletonSupplier<ObjectNode> document;
    private final Map<String, HandlerFunction<ServerResponse>> pages = new HashMap<>();

    private OpenApiRoutes(Supplier<ObjectNode> document, boolean withPage) {
        this.document = SingletonSupplier.of(document);
        pages.put(DOCUMENT, this::document);
        if (withPage) {
            webJarVersion().ifPresent(this::addSwaggerUi);
        }
    }

    /**
     * Nothing if the application has excluded the WebJar. A WebJar locator would tell the version too, but with one on
     * the class path Spring Boot turns on a resource chain for all the application's static files.
     */
    private static Optional<String> webJarVersion() {
        Resource facts = new ClassPathResource(WEBJAR);
        try {
            return facts.exists()
                    ? Optional.ofNullable(
                            PropertiesLoaderUtils.loadProperties(facts).getProperty("version"))
                    : Optional.empty();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void addSwaggerUi(String version) {
        for (String name : List.of("swagger-ui.css", "swagger-ui-bundle.js", "favicon-32x32.png")) {
            String path = "META-INF/resources/webjars/swagger-ui/" + version + "/" + name;
            pages.put(
                    "/docs/" + name,
                    request -> ServerResponse.ok()
                            .eTag(version)
                            .contentType(typeOf(name))
                            .headers(OpenApiRoutes::secure)
                            .build(copyOf(new ClassPathResource(path))));
        }
        pages.put("/docs/start.js", request -> ownFile("docs.js"));
        pages.put("/docs", request -> ownFile("docs.html"));
        pages.put(
                "/docs/",
                request ->
                        ServerResponse.temporaryRedirect(URI.create("../docs")).build());
    }

    /**
     * A mapping behind the application's own routes, so that they win.
     *
     * @param document is asked once, by the first request
     * @param withPage whether to serve Swagger UI too
     * @param isStatic tells whether the application has a static file at a path, which wins too
     */
    public static HandlerMapping mapping(Supplier<ObjectNode> document, boolean withPage, Predicate<String> isStatic) {
        Map<String, HandlerFunction<ServerResponse>> pages = new OpenApiRoutes(document, withPage).pages;
        RouterFunction<ServerResponse> routes = request -> {
            String path = request.requestPath().pathWithinApplication().value();
            boolean reads =
                    request.method().equals(HttpMethod.GET) || request.method().equals(HttpMethod.HEAD);
            return Optional.ofNullable(pages.get(path)).filter(page -> reads && !isStatic.test(path));
        };
        RouterFunctionMapping mapping = new RouterFunctionMapping(routes);
        mapping.setOrder(Ordered.LOWEST_PRECEDENCE - 10);
        return mapping;
    }

    private ServerResponse document(ServerRequest request) {
        // The context path, and the servlet's path if it has one.
        String whole = request.requestPath().value();
        String base = whole.substring(0, whole.length() - DOCUMENT.length());
        ObjectNode served = Json.shallowCopy(document.obtain());
        served.putArray("servers").addObject().put("url", base.isEmpty() ? "/" : base);
        return EndpointResponses.output(ServerResponse.ok().headers(OpenApiRoutes::secure), served);
    }

    private static ServerResponse ownFile(String name) {
        return ServerResponse.ok()
                .contentType(typeOf(name))
                .headers(OpenApiRoutes::secure)
                .build(copyOf(new ClassPathResource(OWN_FILES + name)));
    }

    private static void secure(org.springframework.http.HttpHeaders headers) {
        headers.setCacheControl(CacheControl.noCache());
        headers.set("Content-Security-Policy", POLICY);
        headers.set("X-Content-Type-Options", "nosniff");
    }

    private static MediaType typeOf(String name) {
        return MediaTypeFactory.getMediaType(name).orElseThrow();
    }

    private static ServerResponse.HeadersBuilder.WriteFunction copyOf(Resource file) {
        return (request, response) -> {
            try (InputStream in = file.getInputStream()) {
                in.transferTo(response.getOutputStream());
            }
            return null;
        };
    }
}
