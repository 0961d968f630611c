package io.servicewrapper.released;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.net.URLEncoder;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The routes of each release take the same requests, and answer with the same status, media type and fields. */
class RoutesIT {

    private static final String GREETING =
            "{\"service\": \"sample\", \"operation\": \"greet\", \"input\": {\"name\": \"Ada\"}}";
    private static final String REFUSAL =
            "{\"service\": \"sample\", \"operation\": \"refuse\", \"input\": {\"status\": 409}}";
    private static final String FILTERS =
            "service=sample&tenant=7&error_code=REFUSED&from=2020-01-01T00:00:00Z&to=2020-01-02T00:00:00Z";

    private final ApiFacts facts = new ApiFacts();
    private SampleApplication application;

    @Test
    void routesAnswerAsTheyDid(@TempDir Path folder) throws Exception {
        try (var started = SampleApplication.start(folder, "--management.endpoint.wrapper.access=unrestricted")) {
            application = started;
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> JsonMapper.shared()
                            .readTree(application.get("/services").body())
                            .at("/items/0/queue_depth")
                            .isNumber());
            askTheService();
            submitRuns();
            readRuns();
            askForContent();
            openTheConsole();
            steerRuns();
        }
        facts.assertKeepsReleased("routes.tsv");
    }

    private void askTheService() throws Exception {
        get("/health", "/actuator/wrapper");
        for (String path : List.of(
                "/actuator/health",
                "/actuator/health/liveness",
                "/actuator/health/readiness",
                "/actuator/prometheus",
                "/openapi.json",
                "/docs")) {
            noteStatus("GET " + path, application.get(path));
        }
        note("DELETE /actuator/wrapper", application.send("DELETE", "/actuator/wrapper", ""));
        post("/api/greet", "", "{\"name\": \"Ada\"}");
        post("/api/greet", " with no name", "{}");
        get("/api/greet");
    }

    private void submitRuns() throws Exception {
        post("/workflows?wait=50s", " that completes", run("done", GREETING));
        for (String id : List.of("failed", "also-failed")) {
            post("/workflows?wait=50s", " that fails", run(id, REFUSAL));
        }
        post("/workflows", "", run("later", GREETING));
        post("/workflows", " with no JSON", "{");
        post("/workflows", " with a faulty cookbook", run("faulty", "{\"type\": \"none\"}"));
        post("/workflows/check", "", run("faulty", "{\"type\": \"none\"}"));
        application.send("POST", "/workflows", run("once", GREETING), "Idempotency-Key", "key");
        note(
                "POST /workflows with a used Idempotency-Key",
                application.send("POST", "/workflows", run("twice", GREETING), "Idempotency-Key", "key"));
    }

    private void readRuns() throws Exception {
        get("/services", "/workflows/done", "/workflows/-?id=done", "/workflows/failed", "/workflows/unknown");
        get("/workflows/done/events", "/workflows?status=failed&limit=1&cursor=", "/workflows?" + FILTERS);
        post("/workflows/search", "", """
                {"where": {"field": "status", "operator": "equals", "value": "failed"},
                 "order_by": [{"field": "started_at", "direction": "desc"}], "limit": 1}""");
        post("/workflows/search", " for groups", "{\"group_by\": [\"status\"]}");
        note(
                "GET /workflows with a wrong token",
                application.send("GET", "/workflows", "", "Authorization", "Bearer x"));
    }

    private void askForContent() throws Exception {
        var upload = application.send("POST", "/content?filename=a.txt", "Some text", "Content-Type", "text/plain");
        note("POST /content?filename=a.txt", upload);
        String ref =
                JsonMapper.shared().readTree(upload.body()).path("storage_ref").asString("");
        note(
                "GET /content?filename=b.txt&ref=",
                application.get("/content?filename=b.txt&ref=" + URLEncoder.encode(ref, UTF_8)));
        get("/content?ref=minio://workflow/unknown", "/content?ref=minio://workflow-state/unknown");
    }

    private void openTheConsole() throws Exception {
        get("/console", "/console/run?id=done", "/console/dead-letters", "/console/services", "/console/editor");
        get("/console/login");
        post("/console/login?token=" + SampleApplication.TOKEN, "", "");
        post("/console/logout", "", "");
    }

    /** These come last, since a replay changes what the other routes show. */
    private void steerRuns() throws Exception {
        post("/workflows/done/replay", "", "");
        post("/workflows/failed/replay", "", "");
        post("/workflows/replay?" + FILTERS, "", "");
        post("/workflows/coming/signals/approved", "", "{}");
        post("/workflows/-/signals/-?id=coming&name=paid", "", "{}");
        post("/workflows/coming/cancel", "", "");
        post("/console/replay?id=also-failed", "", "");
        post("/console/replay-group?error_code=OTHER&service=sample", "", "");
        post("/console/signal?id=coming&name=paid&payload=1", "", "");
        post("/console/cancel?id=coming", "", "");
    }

    private static String run(String id, String step) {
        return "{\"workflow_id\": \"" + id + "\", \"steps\": [" + step + "]}";
    }

    private void get(String... paths) throws Exception {
        for (String path : paths) {
            note("GET " + path, application.get(path));
        }
    }

    private void post(String path, String remark, String body) throws Exception {
        note("POST " + path + remark, application.post(path, body));
    }

    private void note(String request, HttpResponse<String> response) {
        noteStatus(request, response);
        response.headers().firstValue("Location").ifPresent(to -> facts.putPresent(request + ", header Location"));
        if (mediaType(response).endsWith("json") && !response.body().isEmpty()) {
            JsonNode body = JsonMapper.shared().readTree(response.body());
            noteFields(request + ", field ", body);
            noteFields(request + ", field items[].", body.path("items").path(0));
            if (body.has("code")) {
                facts.put(request + ", code", body.path("code").asString());
            }
        }
    }

    private void noteStatus(String request, HttpResponse<String> response) {
        facts.put(request, (response.statusCode() + " " + mediaType(response)).strip());
    }

    private void noteFields(String prefix, JsonNode object) {
        object.properties()
                .forEach(field ->
                        facts.put(prefix + field.getKey(), field.getValue().getNodeType()));
    }

    private static String mediaType(HttpResponse<String> response) {
        return response.headers().firstValue("Content-Type").orElse("").split(";", 2)[0];
    }
}
