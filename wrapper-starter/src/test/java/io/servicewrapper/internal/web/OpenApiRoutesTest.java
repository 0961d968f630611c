package io.servicewrapper.internal.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.servicewrapper.internal.support.Json;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

class OpenApiRoutesTest {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    @RestController
    static class OwnDocs {
        @GetMapping("/docs")
        String docs() {
            return "our manual";
        }
    }

    @Test
    void theDocumentNamesItsServerAndDescribesTheRealErrors() throws Exception {
        try (var application =
                start(List.of(), "--server.servlet.context-path=/shop", "--spring.mvc.servlet.path=/mvc")) {
            JsonNode document = Json.read(
                    get(application, "/shop/mvc/openapi.json", "Accept", "*/*").body());
            assertThat(document.at("/servers/0/url").asString()).isEqualTo("/shop/mvc");

            JsonNode errors = document.at("/paths/~1orders~1{id}/get/responses/400/content");
            assertThat(errors).hasSize(2);
            for (String type : errors.propertyNames()) {
                HttpResponse<String> refusal = get(application, "/shop/mvc/orders/x", "Accept", type);
                assertThat(refusal.statusCode()).isEqualTo(400);
                assertThat(SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
                                .getSchema(Json.shallowCopy(errors.path(type).path("schema"))
                                        .set("components", document.path("components")))
                                .validate(Json.read(refusal.body())))
                        .isEmpty();
            }

            String script = "/shop/mvc/docs/swagger-ui-bundle.js";
            String tag = get(application, script, "Accept", "*/*")
                    .headers()
                    .firstValue("ETag")
                    .orElseThrow();
            assertThat(get(application, script, "If-None-Match", tag).statusCode())
                    .isEqualTo(304);
        }
    }

    @Test
    void theApplicationsOwnRoutesAndStaticFilesWin(@TempDir Path folder) throws Exception {
        Files.writeString(folder.resolve("openapi.json"), "{}");
        try (var application =
                start(List.of(OwnDocs.class), "--spring.web.resources.static-locations=" + folder.toUri())) {
            assertThat(get(application, "/docs", "Accept", "*/*").body()).isEqualTo("our manual");
            assertThat(get(application, "/openapi.json", "Accept", "*/*").body())
                    .isEqualTo("{}");
        }
    }

    private static ConfigurableApplicationContext start(List<Class<?>> more, String... arguments) {
        return new SpringApplicationBuilder(ShopApplication.class)
                .sources(more.toArray(Class<?>[]::new))
                .properties("server.port=0", "server.address=127.0.0.1", "wrapper.service.name=shop")
                .run(arguments);
    }

    private static HttpResponse<String> get(ConfigurableApplicationContext application, String path, String... headers)
            throws Exception {
        String port = application.getEnvironment().getProperty("local.server.port");
        return CLIENT.send(
                HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                        .headers(headers)
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }
}
