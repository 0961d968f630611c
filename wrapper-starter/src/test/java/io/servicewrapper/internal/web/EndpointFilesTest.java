package io.servicewrapper.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.adapter.storage.TestContents;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.ApiDocumentation;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.FieldMapSchemas;
import io.servicewrapper.internal.operation.contract.PayloadSchema;
import io.servicewrapper.internal.support.Json;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.servlet.autoconfigure.MultipartAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import org.springframework.http.ContentDisposition;
import tools.jackson.databind.JsonNode;

class EndpointFilesTest {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private static ConfigurableApplicationContext application;

    @Import(ShopApplication.class)
    @ImportAutoConfiguration(MultipartAutoConfiguration.class)
    static class Archive {
        @Bean
        @Primary
        OperationRegistry fileOperations() {
            String many = """
                    {"docs": {"type": "array", "items": "file"}, "note": "content", "n": "integer", "meta": "object"}""";
            return new OperationRegistry(
                    "shop",
                    List.of(echo("one", "{\"doc\": {\"type\": \"file\", \"required\": true}}"), echo("many", many)));
        }

        private static Operation echo(String name, String fields) {
            PayloadSchema shape = FieldMapSchemas.of(Json.read(fields));
            return new Operation(
                    new Contract(
                            name,
                            "",
                            null,
                            "/" + name,
                            "POST",
                            false,
                            null,
                            null,
                            null,
                            null,
                            null,
                            List.of(),
                            shape,
                            shape,
                            null,
                            null,
                            ApiDocumentation.NONE),
                    (input, call) -> input,
                    true);
        }
    }

    @BeforeAll
    static void start() {
        application = SpringApplication.run(
                Archive.class,
                "--server.port=0",
                "--server.address=127.0.0.1",
                "--wrapper.service.name=shop",
                "--spring.servlet.multipart.max-file-size=200KB",
                "--spring.servlet.multipart.max-request-size=400KB");
    }

    @AfterAll
    static void stop() {
        application.close();
    }

    static List<String> names() {
        return List.of("a.txt", "Žluťoučký a+b & #1; 100%.txt", "say \"hi\"\r\nX: 1.txt", "n".repeat(296) + ".txt");
    }

    @ParameterizedTest
    @MethodSource("names")
    void anUploadComesBackAsADownloadOfTheSameName(String name) throws Exception {
        String text = "é0123456789".repeat(15_000);
        String escaped = name.replace("\"", "%22").replace("\r\n", "%0D%0A");
        HttpResponse<String> response = post("/one", "*/*", file("doc", escaped, text));
        assertThat(response.body()).isEqualTo(text);
        assertThat(response.headers().map())
                .containsEntry("content-length", List.of("180000"))
                .containsEntry("content-type", List.of("text/plain"))
                .containsEntry("x-content-type-options", List.of("nosniff"));
        ContentDisposition disposition = ContentDisposition.parse(
                response.headers().firstValue("Content-Disposition").orElseThrow());
        assertThat(disposition.isAttachment()).isTrue();
        assertThat(disposition.getFilename()).isEqualTo(name);
    }

    @Test
    void aCallerWhoAsksForJsonGetsTheDescriptor() throws Exception {
        JsonNode file = Json.read(post("/one", "application/json", file("doc", "empty.pdf", ""))
                        .body())
                .path("doc");
        assertThat(file.path("storage_ref").asString()).startsWith("minio://workflow/content/standalone/");
        assertThat(file.path("size").asInt(-1)).isZero();
    }

    @Test
    void eachPartTakesItsFieldsType() throws Exception {
        JsonNode output = Json.read(post(
                        "/many",
                        "*/*",
                        file("docs", "a.txt", "1"),
                        file("docs", "a.txt", "2"),
                        file("docs", "", ""),
                        file("note", "n.txt", "\uFEFFminio://workflow/é"),
                        file("meta", "blob", "{\"a\":1}"),
                        "name=\"n\"\r\n\r\n7")
                .body());
        assertThat(output.path("docs").valueStream().map(TestContents.shared().resolver()::getAsString))
                .containsExactly("1", "2");
        JsonNode rest = Json.shallowCopy(output).without("docs");
        assertThat(rest).isEqualTo(Json.read("{\"note\":\"minio://workflow/é\",\"meta\":{\"a\":1},\"n\":7}"));
    }

    @Test
    void strayFilesAreAllReported() throws Exception {
        HttpResponse<String> response =
                post("/one", "*/*", file("doc", "a", "1"), file("doc", "b", "2"), file("dok", "c", "3"));
        assertThat(response.statusCode()).isEqualTo(400);
        assertThat(Json.read(response.body()).path("details").findValuesAsString("path"))
                .containsExactly("doc", "dok");
    }

    @Test
    void aRefusedUploadNamesTheSetting() throws Exception {
        String large = file("docs", "a", "x".repeat(150_000));
        assertRefused("spring.servlet.multipart.max-file-size", file("docs", "a", "x".repeat(250_000)));
        assertRefused("spring.servlet.multipart.max-request-size", large, large, large);
        assertRefused("server.tomcat.max-part-header-size", file("docs", "n".repeat(20_000), "x"));
        assertRefused(
                "server.tomcat.max-part-count",
                Collections.nCopies(60, file("docs", "a", "x")).toArray(String[]::new));
    }

    @Test
    void theApplicationsOwnRoutesKeepTheirOwnErrors() throws Exception {
        HttpResponse<String> response = post("/echo", "*/*", file("doc", "a", "x".repeat(250_000)));
        assertThat(response.statusCode()).isEqualTo(413);
        assertThat(response.body()).doesNotContain("LIMIT_EXCEEDED");
    }

    private static void assertRefused(String setting, String... parts) throws Exception {
        HttpResponse<String> response = post("/many", "*/*", parts);
        assertThat(response.body()).contains("LIMIT_EXCEEDED", setting);
        assertThat(response.statusCode()).isEqualTo(413);
    }

    private static String file(String field, String name, String text) {
        return "name=\"" + field + "\"; filename=\"" + name + "\"\r\nContent-Type: application/octet-stream\r\n\r\n"
                + text;
    }

    private static HttpResponse<String> post(String path, String accept, String... parts) throws Exception {
        StringBuilder body = new StringBuilder();
        for (String part : parts) {
            body.append("--edge\r\nContent-Disposition: form-data; ")
                    .append(part)
                    .append("\r\n");
        }
        URI uri =
                URI.create("http://127.0.0.1:" + application.getEnvironment().getProperty("local.server.port") + path);
        HttpRequest request = HttpRequest.newBuilder(uri)
                .header("Accept", accept)
                .header("Content-Type", "multipart/form-data; boundary=edge")
                .POST(HttpRequest.BodyPublishers.ofString(body + "--edge--\r\n"))
                .build();
        return CLIENT.send(request, HttpResponse.BodyHandlers.ofString(UTF_8));
    }
}
