package io.servicewrapper.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.testservers.ServiceProcess;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** Calls a gateway that runs in a process of its own. */
record GatewayClient(ServiceProcess gateway, String token) {
    private static final HttpClient HTTP = HttpClient.newHttpClient();

    /** The final record, or whatever else the gateway answers. */
    JsonNode submit(String cookbook, String idempotencyKey) throws Exception {
        return send(request("/workflows?wait=30s")
                .header("Idempotency-Key", idempotencyKey)
                .POST(HttpRequest.BodyPublishers.ofString(cookbook)));
    }

    void awaitService(String name) {
        await().atMost(Duration.ofSeconds(30))
                .until(() -> send(request("/services"))
                        .path("items")
                        .valueStream()
                        .anyMatch(service -> service.path("name").asString().equals(name)));
    }

    Set<String> completedIds() throws Exception {
        Set<String> ids = new HashSet<>();
        String cursor = "";
        do {
            JsonNode page =
                    send(request("/workflows?status=completed&limit=500&cursor=" + URLEncoder.encode(cursor, UTF_8)));
            page.path("items").forEach(run -> ids.add(run.path("workflow_id").asString()));
            cursor = requireNonNullElse(page.path("next_cursor").stringValue(""), "");
        } while (!cursor.isEmpty());
        return ids;
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create(gateway.url(path))).header("Authorization", "Bearer " + token);
    }

    private static JsonNode send(HttpRequest.Builder request) throws Exception {
        return Json.read(HTTP.send(request.timeout(Duration.ofMinutes(1)).build(), HttpResponse.BodyHandlers.ofString())
                .body());
    }
}
