package io.servicewrapper.internal.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.invoker.http.HttpInvokerFactory;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.FieldMapSchemas;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ConfigurableApplicationContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.IntNode;

class EndpointRoutesTest {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final String FORM = "application/x-www-form-urlencoded";

    private static ConfigurableApplicationContext application;

    @BeforeAll
    static void start() {
        application = SpringApplication.run(
                ShopApplication.class,
                "--server.port=0",
                "--server.address=127.0.0.1",
                "--server.servlet.context-path=/shop",
                "--wrapper.service.name=shop",
                "--wrapper.limits.input-size=20KB");
    }

    @AfterAll
    static void stop() {
        application.close();
    }

    @Test
    void jsonPassesDigitForDigit() throws Exception {
        String body = "{\"n\":9007199254740993,\"price\":19.90,\"name\":\"Žofie\"}";
        assertThat(send("POST /echo", "\uFEFF" + body, "Content-Type", "application/json")
                        .body())
                .isEqualTo(body);
        assertThat(send("POST /echo", "").body()).isEqualTo("{}");
        assertThat(application.getBean(ShopApplication.Steps.class).ended).contains("echo null");
    }

    @Test
    void pathQueryAndFormValuesTakeTheirFieldsTypes() throws Exception {
        assertThat(json(send("GET /orders/7?qty=2&tag=a&tag=%C3%A9", "")))
                .isEqualTo(Json.read("{\"id\":7,\"qty\":2,\"tag\":[\"a\",\"é\"]}"));
        assertThat(json(send("PUT /orders/7", "qty=3&tag=a,b", "Content-Type", FORM)))
                .isEqualTo(Json.read("{\"id\":7,\"qty\":3,\"tag\":[\"a\",\"b\"]}"));
        assertThat(send("POST /echo", "name=%C5%BDofie", "Content-Type", FORM).body())
                .isEqualTo("{\"name\":\"Žofie\"}");
    }

    @Test
    void thePathWinsOverTheBodyAndTheBodyOverTheQuery() throws Exception {
        assertThat(json(send("PUT /orders/7?qty=1", "{\"id\":8,\"qty\":2}")))
                .isEqualTo(Json.read("{\"id\":7,\"qty\":2}"));
    }

    @Test
    void aLiteralPathWinsOverAVariable() throws Exception {
        assertThat(send("GET /orders/latest", "").body()).isEqualTo("[]");
    }

    @Test
    void invalidInputIsAProblemWithEveryFault() throws Exception {
        HttpResponse<String> response = send("PUT /orders/seven", "{\"qty\":\"2\"}");
        assertThat(response.headers().firstValue("Content-Type").orElseThrow()).startsWith("application/problem+json");
        assertThat(json(response).path("details").findValuesAsString("path")).containsExactlyInAnyOrder("id", "qty");
    }

    @Test
    void errorsAreJsonApiWhenAskedFor() throws Exception {
        HttpResponse<String> response = send("GET /orders/7", "", "Accept", "application/vnd.api+json");
        assertThat(response.headers().firstValue("Content-Type")).contains("application/vnd.api+json");
        assertThat(json(response).at("/errors/0/code").asString()).isEqualTo("INVALID_INPUT");
        assertThat(json(response).at("/errors/0/source/pointer").asString()).isEqualTo("/qty");
    }

    @Test
    void aJsonApiPointerLeadsToAFieldOfAnyName() throws Exception {
        HttpResponse<String> response =
                send("PUT /orders/7", "{\"qty\":1,\"size/v1.2\":[\"x\"]}", "Accept", "application/vnd.api+json");
        assertThat(json(response).at("/errors/0/source/pointer").asString()).isEqualTo("/size~1v1.2/0");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            POST /echo     | application/json                  | {"a":hunter2 | 400 | INVALID_INPUT
            PUT /orders/1  | application/json                  | [1]          | 400 | INVALID_INPUT
            POST /echo     | application/x-www-form-urlencoded | a=%zz        | 400 | INVALID_INPUT
            POST /echo     | text/plain                        | {}           | 415 | UNSUPPORTED_MEDIA_TYPE
            POST /echo     | nonsense                          | {}           | 415 | UNSUPPORTED_MEDIA_TYPE
            POST /orders/1 | application/json                  | {}           | 405 | METHOD_NOT_ALLOWED
            POST /refuse   | application/json                  | {}           | 409 | OUT_OF_STOCK
            POST /crash    | application/json                  | {}           | 500 | HANDLER_ERROR
            POST /crash    | application/json | {"code":"HANDLER_ERROR"}       | 500 | HANDLER_ERROR
            POST /crash    | application/json | {"code":"STORAGE_UNAVAILABLE"} | 500 | STORAGE_UNAVAILABLE
            POST /hang     | application/json                  | {}           | 504 | STEP_TIMEOUT
            """)
    void eachFailureHasItsStatusAndCodeAndGivesNothingAway(
            String request, String type, String body, int status, String code) throws Exception {
        HttpResponse<String> response = send(request, body, "Content-Type", type);
        assertThat(response.statusCode()).isEqualTo(status);
        assertThat(json(response).path("code").asString()).isEqualTo(code);
        assertThat(response.body()).doesNotContain("hunter2", "IllegalStateException");
    }

    @Test
    void aBodyPastALimitIsRefused() throws Exception {
        assertThat(send("POST /echo", " ".repeat(30_000)).body()).contains("wrapper.limits.input-size");
        assertThat(send("POST /echo", "[".repeat(5000)).body()).contains("wrapper.limits.json-depth");
    }

    @Test
    void onlyDeclaredDirectEndpointsAreServedAndTheApplicationKeepsItsRoutesAndFilters() throws Exception {
        assertThat(send("POST /remote", "").statusCode()).isEqualTo(404);
        assertThat(send("POST /api/undeclared", "").statusCode()).isEqualTo(404);
        assertThat(send("POST /private", "").statusCode()).isEqualTo(401);
        assertThat(send("GET /echo", "").body()).isEqualTo("the application's own");
    }

    @Test
    void idsAreGeneratedForEachRequestThatHasNone() throws Exception {
        assertThat(json(send("POST /ids", "")).path("key"))
                .isNotEqualTo(json(send("POST /ids", "")).path("key"));
    }

    @Test
    void httpModeReachesTheApplicationsOwnRandomPortAndIdsArriveWhole() throws Exception {
        Contract contract = application
                .getBean(OperationRegistry.class)
                .find("ids")
                .orElseThrow()
                .contract();
        OperationAttempt call = new OperationAttempt(
                "shop",
                "é\nx",
                "c",
                "pay",
                Optional.of(IntNode.valueOf(7)),
                Optional.empty(),
                Optional.empty(),
                1,
                "k",
                Optional.empty(),
                Instant.now().plusSeconds(20),
                () -> false,
                true);
        assertThat(application
                        .getBean(HttpInvokerFactory.class)
                        .invoker(contract)
                        .invoke(Json.object(), call))
                .isEqualTo(Json.object()
                        .put("workflow", "é\nx")
                        .put("key", "k")
                        .put("logged", "é?x pay")
                        .put("tenant", 7));
        assertThat(application.getBeansOfType(HealthIndicator.class)).isEmpty();
    }

    @Test
    void theKeyThatACompensationUndoesTravelsByHttpModeToAnEndpoint() throws Exception {
        Contract contract = application
                .getBean(OperationRegistry.class)
                .find("undone")
                .orElseThrow()
                .contract();
        OperationAttempt call = new OperationAttempt(
                "shop",
                "wf",
                "c",
                "refund",
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                1,
                "k",
                Optional.of("paid-1"),
                Instant.now().plusSeconds(20),
                () -> false,
                true);

        assertThat(application
                        .getBean(HttpInvokerFactory.class)
                        .invoker(contract)
                        .invoke(Json.object(), call))
                .isEqualTo(Json.object().put("key", "paid-1"));
        assertThat(json(send("POST /undone", ""))).isEqualTo(Json.object().put("key", "none"));
    }

    @Test
    void sharedAndBrokenEndpointsStopStartUpTogether() {
        List<Operation> operations = Stream.of("/a/{id}", "/a/:key", "/b/{id")
                .map(path -> ShopApplication.operation(
                        path, "GET", path, null, FieldMapSchemas.ANY_OBJECT, (input, call) -> input))
                .toList();
        assertThatThrownBy(() -> new EndpointRoutes(new OperationRegistry("shop", operations), null, null))
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll("is also that of \"/a/{id}\"", "is no valid path");
    }

    private static JsonNode json(HttpResponse<String> response) {
        return Json.read(response.body());
    }

    private static HttpResponse<String> send(String line, String body, String... headers) throws Exception {
        String[] parts = line.split(" ", 2);
        String port = application.getEnvironment().getProperty("local.server.port");
        HttpRequest.Builder request = HttpRequest.newBuilder(
                        URI.create("http://127.0.0.1:" + port + "/shop" + parts[1]))
                .method(parts[0], HttpRequest.BodyPublishers.ofString(body));
        if (headers.length > 0) {
            request.headers(headers);
        }
        return CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
    }
}
