package io.servicewrapper.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.gateway.GatewayFixture.Reply;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.net.Socket;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import tools.jackson.databind.node.ObjectNode;

class RoutesTest {
    private static final String BEARER = "Authorization: Bearer " + GatewayFixture.TOKEN;

    @AutoClose
    private static final GatewayFixture GATEWAY = new GatewayFixture(
            GatewayFixture.WITH_TOKEN,
            "--server.tomcat.threads.max=4",
            "--server.tomcat.threads.min-spare=1",
            "--wrapper.limits.message-size=64KB",
            "--wrapper.gateway.upload-size=1MB");

    @Test
    void aSubmittedRunCanBeReadListedAndSearched() {
        Reply accepted = GATEWAY.post(
                "/workflows", GatewayFixture.run("plain", "pack"), "Content-Type", "application/x-www-form-urlencoded");

        assertThat(accepted.status()).as(accepted.text()).isEqualTo(202);
        assertThat(accepted.at("/workflow_id")).isEqualTo("plain");
        GATEWAY.awaitStatus(accepted.header("Location"), "completed");
        assertThat(GATEWAY.get("/workflows/plain").at("/steps/only/output/name"))
                .isEqualTo("plain");
        assertThat(GATEWAY.get("/workflows?status=completed&service=shop").text())
                .contains("\"plain\"", "next_cursor");
        assertThat(GATEWAY.get("/workflows?status=failed").text()).doesNotContain("\"plain\"");
        assertThat(GATEWAY.post("/workflows/search", "{}").text()).contains("\"plain\"");
        assertThat(GATEWAY.get("/services").at("/items/0/operations/pack/input/type"))
                .isEqualTo("object");
    }

    @Test
    void waitGivesTheRecordOfAYamlCookbook() {
        Reply reply =
                GATEWAY.post("/workflows?wait=20s", "steps:\n- {service: shop, operation: pack, input: {name: yaml}}");

        assertThat(reply.status()).as(reply.text()).isEqualTo(200);
        assertThat(reply.at("/api_output/name")).isEqualTo("yaml");
    }

    @Test
    void waitDoesNotGiveTheRecordOfAnEarlierRunWithThatId() {
        assertThat(GATEWAY.post("/workflows?wait=20s", GatewayFixture.run("reused", "pack"))
                        .status())
                .isEqualTo(200);

        assertThat(GATEWAY.post("/workflows?wait=300ms", GatewayFixture.waiting("reused"))
                        .status())
                .isEqualTo(202);
    }

    @Test
    void moreCallersWaitThanThereAreRequestThreads() {
        List<CompletableFuture<HttpResponse<String>>> replies = IntStream.range(0, 12)
                .mapToObj(n -> GatewayFixture.HTTP.sendAsync(
                        GATEWAY.request("/workflows?wait=30s")
                                .header("Authorization", "Bearer " + GatewayFixture.TOKEN)
                                .POST(HttpRequest.BodyPublishers.ofString(GatewayFixture.waiting("many-" + n)))
                                .build(),
                        HttpResponse.BodyHandlers.ofString()))
                .toList();
        IntStream.range(0, 12).forEach(n -> GATEWAY.awaitStatus("/workflows/many-" + n, "waiting"));
        IntStream.range(0, 12).forEach(n -> GATEWAY.post("/workflows/many-" + n + "/signals/go", ""));

        assertThat(replies)
                .allSatisfy(reply -> assertThat(reply.join().statusCode()).isEqualTo(200));
        assertThat(GATEWAY.post("/workflows?wait=50ms", GatewayFixture.waiting("too-slow"))
                        .status())
                .isEqualTo(202);
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void warningsAreInTheCheckInEachRecordAndOnceInTheLog(CapturedOutput log) {
        for (String id : List.of("warned-1", "warned-2")) {
            String run = GatewayFixture.run(id, "pack")
                    .replace("\"input\": {", "\"colour\": 1, \"input\": {\"name\": \"lost\", ");
            Reply checked = GATEWAY.post("/workflows/check", run);

            assertThat(checked.at("/valid")).isEqualTo("true");
            assertThat(checked.json().path("warnings").findValuesAsString("path"))
                    .containsExactly("steps[0].colour", "steps[0].input.name");
            assertThat(GATEWAY.post("/workflows?wait=30s", run).json().findValue("warnings"))
                    .isEqualTo(checked.json().path("warnings"));
        }
        assertThat(log.getAll()).containsOnlyOnce("steps[0].colour").containsOnlyOnce("steps[0].input.name");
    }

    @Test
    void aCookbookThatFailsTheCheckIsRefusedWithItsFaults() {
        Reply refused = GATEWAY.post("/workflows", GatewayFixture.run("misspelt", "pakc"));

        assertThat(refused.status()).isEqualTo(422);
        assertThat(refused.header("Content-Type")).startsWith("application/problem+json");
        assertThat(refused.at("/code")).isEqualTo("INVALID_COOKBOOK");
        assertThat(refused.at("/details/0/message")).contains("pack");
        assertThat(GATEWAY.get("/workflows/misspelt").status()).isEqualTo(404);
        assertThat(GATEWAY.post("/workflows/check", GatewayFixture.run("x", "pakc"))
                        .json()
                        .path("faults"))
                .isEqualTo(refused.json().path("details"));
        assertThat(GATEWAY.post("/workflows/check", GatewayFixture.run("x", "pack"))
                        .at("/valid"))
                .isEqualTo("true");
        assertThat(GATEWAY.post("/workflows/check", "{").at("/valid")).isEqualTo("false");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            POST | /workflows | { | 400 | MALFORMED_MESSAGE
            POST | /workflows?wait=soon | {} | 400 | INVALID_INPUT
            POST | /workflows/replay?servcie=shop | {} | 400 | INVALID_INPUT
            POST | /workflows/replay | {"servcie": "shop"} | 400 | INVALID_INPUT
            POST | /workflows/replay?tenant= | {} | 400 | INVALID_INPUT
            POST | /workflows/replay | {"tenant": null} | 400 | INVALID_INPUT
            POST | /workflows/nobody/replay | {} | 404 | WORKFLOW_NOT_FOUND
            POST | /services | {} | 405 | METHOD_NOT_ALLOWED
            GET | /workflows/nobody/events | | 404 | WORKFLOW_NOT_FOUND
            GET | /workflows?status=done | | 400 | INVALID_INPUT
            GET | /workflows?from=today | | 400 | INVALID_INPUT
            GET | /workflows?limit=0 | | 400 | INVALID_INPUT
            GET | /content?ref=text | | 400 | INVALID_INPUT
            GET | /content?ref=minio://workflow/none | | 404 | CONTENT_NOT_FOUND
            GET | /content?ref=minio://workflow-state/v1/x | | 403 | CONTENT_FORBIDDEN
            GET | /content?ref=minio://workflow/../workflow-state/x | | 403 | CONTENT_FORBIDDEN
            """)
    void aWrongRequestGetsAProblem(String method, String path, String body, int status, String code) {
        Reply reply = method.equals("GET") ? GATEWAY.get(path) : GATEWAY.post(path, body);

        assertThat(reply.status()).as(reply.text()).isEqualTo(status);
        assertThat(reply.at("/code")).isEqualTo(code);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/workflows", "/workflows/search", "/workflows/a/signals/go", "/content"})
    void aBodyPastTheLimitIsRefusedBeforeItIsSent(String path) throws IOException {
        try (Socket socket =
                GATEWAY.raw("POST " + path + " HTTP/1.1", "Host: localhost", BEARER, "Content-Length: 1100000")) {
            assertThat(GatewayFixture.status(socket)).isEqualTo(413);
        }
    }

    @Test
    void aBodyOfUnknownLengthIsRefusedAtTheLimit() throws IOException {
        try (Socket socket =
                GATEWAY.raw("POST /workflows HTTP/1.1", "Host: localhost", BEARER, "Transfer-Encoding: chunked")) {
            socket.getOutputStream().write(("20000\r\n" + " ".repeat(80_000)).getBytes(UTF_8));
            assertThat(GatewayFixture.status(socket)).isEqualTo(413);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"a/b", "..", "ü ;?#%+&<b>", "-", "search"})
    void anIdMayHoldAnyText(String id) {
        String location = GATEWAY.post("/workflows", GatewayFixture.waiting(id)).header("Location");
        GATEWAY.awaitStatus(location, "waiting");

        assertThat(GATEWAY.post("/workflows/-/signals/go?id=" + URLEncoder.encode(id, UTF_8), "{\"by\": \"Ada\"}")
                        .status())
                .isEqualTo(202);
        GATEWAY.awaitStatus(location, "completed");
        assertThat(GATEWAY.get(location).at("/api_output/by")).isEqualTo("Ada");
    }

    @Test
    void aSignalOrACancellationMayComeBeforeItsRun() {
        assertThat(GATEWAY.post("/workflows/signalled/signals/go", "7").status())
                .isEqualTo(202);
        assertThat(GATEWAY.post("/workflows/cancelled/cancel", "").status()).isEqualTo(202);

        assertThat(GATEWAY.post("/workflows?wait=20s", GatewayFixture.waiting("signalled"))
                        .at("/status"))
                .isEqualTo("completed");
        assertThat(GATEWAY.post("/workflows?wait=20s", GatewayFixture.waiting("cancelled"))
                        .at("/error_code"))
                .isEqualTo("CANCELLED");
    }

    @Test
    void theIdempotencyKeyOfASignalTellsACopyFromAnEqualSignal() {
        String gate = "{\"type\": \"signal\", \"name\": \"go\", \"timeout\": \"2s\", \"on_error\": \"continue\"}";
        GATEWAY.post("/workflows/keyed/signals/go", "7", "Idempotency-Key", "first");
        GATEWAY.post("/workflows/keyed/signals/go", "7", "Idempotency-Key", "first");
        GATEWAY.post("/workflows/keyed/signals/go", "7", "Idempotency-Key", "second");

        GatewayFixture.Reply record = GATEWAY.post("/workflows?wait=20s", """
                {"workflow_id": "keyed", "steps": [%1$s, %1$s, %1$s],
                 "output": {"all": "{{steps.step_1.output}} {{steps.step_2.output}} {{steps.step_3.output}}"}}""".formatted(gate));

        assertThat(record.at("/api_output/all")).isEqualTo("7 7 null");
    }

    @Test
    void failedRunsAreReplayedSinglyAndByFilter() {
        IntStream.range(0, 40)
                .forEach(n -> GATEWAY.post("/workflows?wait=20s", GatewayFixture.run("card-" + n, "charge")));
        assertThat(GATEWAY.post("/workflows/card-0/replay", "").status()).isEqualTo(202);
        GATEWAY.awaitStatus("/workflows/card-0", "failed");
        GATEWAY.shop().declines = false;

        assertThat(GATEWAY.post("/workflows/card-0/replay", "").status()).isEqualTo(202);
        GATEWAY.awaitStatus("/workflows/card-0", "completed");
        assertThat(GATEWAY.post("/workflows/card-0/replay", "").status()).isEqualTo(409);
        assertThat(GATEWAY.post("/workflows/replay?error_code=DECLINED", "").at("/replayed"))
                .isEqualTo("39");
        await().until(() -> IntStream.range(0, 40)
                .allMatch(n -> GATEWAY.get("/workflows/card-" + n).at("/status").equals("completed")));
    }

    @Test
    void aBulkReplayBringsBackACancelledRunOnlyWhenAskedTo() {
        ObjectNode message = (ObjectNode) Json.read(GatewayFixture.waiting("called-off"));
        message.putObject("_system").put("tenant_id", "changed-its-mind");
        GATEWAY.post("/workflows/called-off/cancel", "");
        GATEWAY.post("/workflows?wait=20s", Json.text(message));
        GATEWAY.awaitStatus("/workflows/called-off", "failed");
        String replay = "/workflows/replay?tenant=changed-its-mind";

        assertThat(GATEWAY.post(replay, "").at("/replayed")).isEqualTo("0");
        assertThat(GATEWAY.post(replay + "&error_code=CANCELLED", "").at("/replayed"))
                .isEqualTo("1");
    }

    @Test
    void aRefusedReplayLeavesItsRunFailedAndIsNotTakenForThatRunByAFilter() {
        GATEWAY.post("/workflows/damaged/cancel", "");
        ObjectNode record = (ObjectNode) GATEWAY.post("/workflows?wait=20s", GatewayFixture.waiting("damaged"))
                .json();
        record.withObject("/cookbook/_run").put("version", 99);

        assertThat(GATEWAY.post("/workflows", Json.text(record)).status()).isEqualTo(202);
        await().until(() ->
                GATEWAY.get("/workflows?error_code=MALFORMED_MESSAGE").text().contains("damaged"));

        assertThat(GATEWAY.get("/workflows/damaged").at("/error_code")).isEqualTo("CANCELLED");
        assertThat(GATEWAY.post("/workflows/replay?error_code=MALFORMED_MESSAGE", "")
                        .at("/replayed"))
                .isEqualTo("0");
    }

    @Test
    void racingRequestsWithOneKeyStartOneRun() {
        String body =
                "{\"steps\": [{\"service\": \"shop\", \"operation\": \"pack\", \"input\": {\"name\": \"once\"}}]}";
        List<CompletableFuture<Reply>> replies = Stream.generate(() -> CompletableFuture.supplyAsync(
                        () -> GATEWAY.post("/workflows?wait=20s", body, "Idempotency-Key", "k1"),
                        work -> new Thread(work).start()))
                .limit(8)
                .toList();

        assertThat(replies.stream()
                        .map(reply -> reply.join().at("/workflow_id"))
                        .distinct())
                .hasSize(1)
                .doesNotContain("");
        assertThat(GATEWAY.shop().packed).containsOnlyOnce("once");
        assertThat(GATEWAY.post("/workflows", body.replace("once", "twice"), "Idempotency-Key", "k1")
                        .at("/code"))
                .isEqualTo("IDEMPOTENCY_KEY_REUSED");
    }

    @Test
    void eventsComeUntilTheRunEnds() throws Exception {
        GATEWAY.post("/workflows", GatewayFixture.waiting("watched"));
        GATEWAY.awaitStatus("/workflows/watched", "waiting");
        HttpResponse<Stream<String>> events = GatewayFixture.HTTP.send(
                GATEWAY.request("/workflows/watched/events")
                        .header("Authorization", "Bearer " + GatewayFixture.TOKEN)
                        .build(),
                HttpResponse.BodyHandlers.ofLines());
        GATEWAY.post("/workflows/watched/signals/go", "");

        assertThat(events.headers().firstValue("Content-Type").orElseThrow()).startsWith("text/event-stream");
        assertThat(CompletableFuture.supplyAsync(() -> events.body().collect(Collectors.joining("\n")))
                        .get(20, TimeUnit.SECONDS))
                .containsOnlyOnce("\"kind\":\"waiting\"")
                .containsSubsequence("event: step", "\"kind\":\"resumed\"", "event: end", "\"status\":\"completed\"");
        assertThat(GATEWAY.get("/workflows/watched/events").text()).containsSubsequence("event: step", "event: end");
    }

    @Test
    void aFileComesBackAsAnAttachment() {
        String page = "<script>alert(1)</script>".repeat(20_000);
        Reply stored =
                GATEWAY.post("/content?filename=a.html", page, "Content-Type", "application/x-www-form-urlencoded");
        Reply file = GATEWAY.get("/content?ref=" + stored.at("/storage_ref") + "&filename=a%0D%0A%22.html");

        assertThat(stored.status()).isEqualTo(201);
        assertThat(stored.at("/content_type")).isEqualTo("text/html");
        assertThat(file.text()).isEqualTo(page);
        assertThat(file.header("Content-Disposition")).startsWith("attachment; filename=\"a___.html\"");
        assertThat(file.header("X-Content-Type-Options")).isEqualTo("nosniff");
    }
}
