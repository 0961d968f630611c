package io.servicewrapper.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.support.Json;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

/** An application that has no tracing library. Its endpoint starts a run, whose steps call its own controller. */
class NoTracerIT {
    private static final String PARENT = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-00";
    private static final String VALID = "00-[0-9a-f]{32}-[0-9a-f]{16}-01";

    private static ConfigurableApplicationContext application;

    @EnableAutoConfiguration
    @RestController
    static class Desk {
        private final Workflows workflows;

        Desk(Workflows workflows) {
            this.workflows = workflows;
        }

        @OperationHandler("start")
        CompletionStage<JsonNode> start() {
            return workflows.run("""
                    {"steps": [{"step_id": "a", "service": "desk", "operation": "seen"},
                               {"type": "wait", "duration": 5},
                               {"step_id": "b", "service": "desk", "operation": "seen"}]}
                    """);
        }

        @PostMapping("/seen")
        Map<String, String> seen(@RequestHeader("traceparent") String traceparent) {
            return Map.of("traceparent", traceparent);
        }
    }

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        assertThat(ClassUtils.isPresent("io.micrometer.tracing.Tracer", null)).isFalse();
        Files.writeString(folder.resolve("operations.json"), """
                {"operations": {"start": {"endpoint": "/start"}, "seen": {"endpoint": "/seen"}}}
                """);
        application = new SpringApplicationBuilder(Desk.class)
                .run("--spring.application.name=desk", "--server.port=0", "--wrapper.config-dir=" + folder);
    }

    @AfterAll
    static void stop() {
        application.close();
    }

    @Test
    void aCallersTraceparentReachesEveryHttpCallOfTheRun() throws Exception {
        assertThat(seenAfter(PARENT)).containsExactly(PARENT, PARENT);
    }

    @Test
    void theCallsOfARunWithNoValidTraceparentShareATraceOfTheirOwn() throws Exception {
        List<String> first = seenAfter("nonsense");
        assertThat(first).allMatch(header -> header.matches(VALID)).doesNotHaveDuplicates();
        String traceId = first.get(0).substring(3, 35);
        assertThat(first.get(1)).contains(traceId);
        assertThat(seenAfter("nonsense")).noneMatch(header -> header.contains(traceId));
    }

    private static List<String> seenAfter(String traceparent) throws Exception {
        String port = application.getEnvironment().getProperty("local.server.port");
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/start"))
                .header("traceparent", traceparent)
                .POST(HttpRequest.BodyPublishers.noBody())
                .build();
        JsonNode record = Json.read(HttpClient.newHttpClient()
                .send(request, HttpResponse.BodyHandlers.ofString())
                .body());
        return Stream.of("a", "b")
                .map(step -> record.at("/steps/" + step + "/output/traceparent").asString(record.toString()))
                .toList();
    }
}
