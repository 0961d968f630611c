package io.servicewrapper.internal.dev;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.GetResponse;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import io.servicewrapper.OperationException;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.StepContext;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.RabbitNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

/** Two services with Spring Boot's OpenTelemetry bridge, on RabbitMQ. */
class TracingTest {
    private static final InMemorySpanExporter EXPORTER = InMemorySpanExporter.create();
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private static RabbitNode node;
    private static ConfigurableApplicationContext front;
    private static ConfigurableApplicationContext back;

    @EnableAutoConfiguration
    @RestController
    static class Shop {
        @Bean
        SpanProcessor inMemory() {
            return SimpleSpanProcessor.create(EXPORTER);
        }

        @OperationHandler("flaky")
        Map<String, Object> flaky(Map<String, Object> input, StepContext step) {
            if (step.attempt() == 1) {
                throw new OperationException(503, "hunter2", "Cannot take " + input);
            }
            return input;
        }

        @OperationHandler("slow")
        void slow(StepContext step) throws InterruptedException {
            new CountDownLatch(step.attempt() == 1 ? 1 : 0).await();
        }

        @PostMapping("/remote")
        String remote() {
            return "{}";
        }
    }

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        // A node of its own, since these services take whatever is on the shared queues.
        node = RabbitNode.launch();
        Files.writeString(folder.resolve("operations.json"), """
                {"operations": {"remote": {"endpoint": "/remote?key=hunter2"},
                                "many": {"external": {"type": "batch", "operation": "remote"}}}}
                """);
        front = service("front", folder);
        back = service("back", folder);
    }

    private static ConfigurableApplicationContext service(String name, Path folder) {
        ConfigurableApplicationContext service = new SpringApplicationBuilder(Shop.class)
                .run(
                        "--spring.application.name=" + name,
                        "--server.port=0",
                        "--wrapper.config-dir=" + folder,
                        "--wrapper.mq.url=" + node.url(),
                        "--wrapper.storage.url=" + folder.resolve("store").toUri(),
                        "--management.tracing.sampling.probability=1");
        await().atMost(PATIENCE)
                .until(() -> service.getBean(Broker.class).status().up());
        return service;
    }

    @AfterAll
    static void stop() {
        Stream.of(front, back).filter(Objects::nonNull).forEach(ConfigurableApplicationContext::close);
        if (node != null) {
            node.close();
        }
    }

    @Test
    void oneTraceFollowsARunThroughServicesRetriesBranchesWaitsAndHttpCalls() throws Exception {
        Workflows workflows = front.getBean(Workflows.class);
        CompletableFuture<JsonNode> record = Observation.createNotStarted(
                        "checkout", front.getBean(ObservationRegistry.class))
                .observe(() -> workflows.run("""
                {"workflow_id": "order-7", "steps": [
                  {"step_id": "pay", "service": "front", "operation": "flaky", "input": {"pin": "hunter2"}, "retry": {"delay_ms": 1}},
                  {"type": "fork_join", "branches": {
                    "left": [{"service": "back", "operation": "slow", "timeout_ms": 1000, "retry": {"delay_ms": 1}}],
                    "right": [{"service": "front", "operation": "remote"}]}},
                  {"type": "wait", "duration": 10},
                  {"type": "signal", "name": "approved"},
                  {"step_id": "ship", "service": "back", "operation": "many", "input": {"items": [{}]}}]}
                """));
        Path state = Path.of(front.getEnvironment().getProperty("wrapper.config-dir"), "store");
        await().atMost(PATIENCE).ignoreExceptions().until(() -> record.isDone() || hasWaitBegun(state));
        workflows.signal("order-7", "approved", Map.of("pin", "hunter2")).get(60, TimeUnit.SECONDS);
        JsonNode end = record.get(60, TimeUnit.SECONDS);
        assertThat(end.path("status").asString()).as(end.toString()).isEqualTo("completed");

        String traceId = named("checkout").get(0).getTraceId();
        await().atMost(PATIENCE).untilAsserted(() -> {
            List<SpanData> trace = trace(traceId);
            List<String> ids = trace.stream().map(SpanData::getSpanId).toList();
            assertThat(trace)
                    .filteredOn(span -> !ids.contains(span.getParentSpanId()))
                    .extracting(SpanData::getName)
                    .containsExactly("checkout");
            assertThat(trace)
                    .filteredOn(span -> span.getName().startsWith("step "))
                    .extracting(span -> span.getName() + " " + attribute(span, "workflow.step.attempt") + " "
                            + attribute(span, "outcome"))
                    .containsExactlyInAnyOrder(
                            "step flaky 1 transient",
                            "step flaky 2 success",
                            "step slow 1 timeout",
                            "step slow 2 success",
                            "step remote 1 success",
                            "step many 1 success",
                            "step remote null success");
            assertThat(trace)
                    .extracting(SpanData::getName)
                    .contains("resume run")
                    .doesNotContain("receive signal");
            assertThat(trace)
                    .filteredOn(span -> span.getKind() == SpanKind.SERVER)
                    .extracting(SpanData::getParentSpanId)
                    .hasSize(2)
                    .containsExactlyInAnyOrderElementsOf(
                            named("http post").stream().map(SpanData::getSpanId).toList());
        });
        assertThat(named("step flaky"))
                .extracting(span -> span.getStatus().getStatusCode())
                .containsOnlyOnce(StatusCode.ERROR);
        assertThat(named("http post")).allMatch(span -> "order-7".equals(attribute(span, "workflow.id")));
        // The server spans are Spring's own, and show the called address.
        assertThat(EXPORTER.getFinishedSpanItems())
                .filteredOn(span -> span.getKind() != SpanKind.SERVER)
                .noneMatch(span -> (span + " " + span.getEvents()).contains("hunter2"));
        assertThat(front.getBean(MeterRegistry.class).getMeters().stream()
                        .map(meter -> meter.getId().toString()))
                .anyMatch(id -> id.contains("wrapper.span.step"))
                .noneMatch(id -> id.contains("order-7") || id.contains("=pay") || id.contains("hunter2"));
    }

    @Test
    void aMessagesHeadersAreContinuedAndComeOutOnItsRecord() throws Exception {
        String traceId = "0af7651916cd43dd8448eb211c80319c";
        try (Connection connection = node.connect()) {
            Channel channel = connection.createChannel();
            Map<String, Object> headers =
                    Map.of("traceparent", "00-" + traceId + "-b7ad6b7169203331-01", "tracestate", "a=1");
            channel.basicPublish(
                    "",
                    QueueNames.INIT,
                    new AMQP.BasicProperties.Builder().headers(headers).build(),
                    "no JSON".getBytes(UTF_8));

            GetResponse record =
                    await().atMost(PATIENCE).until(() -> channel.basicGet(QueueNames.FAILED, true), Objects::nonNull);
            SpanData hop = await().atMost(PATIENCE)
                    .until(() -> trace(traceId), spans -> !spans.isEmpty())
                    .get(0);
            assertThat(hop.getParentSpanId()).isEqualTo("b7ad6b7169203331");
            assertThat(hop.getStatus().getStatusCode()).isEqualTo(StatusCode.ERROR);
            assertThat(record.getProps().getHeaders().get("traceparent"))
                    .hasToString("00-" + traceId + "-" + hop.getSpanId() + "-01");
            assertThat(record.getProps().getHeaders().get("tracestate")).hasToString("a=1");
        }
    }

    /** Parked, and past its own look for the signal, which the end of that hop's span shows. */
    private static boolean hasWaitBegun(Path store) throws IOException {
        try (Stream<Path> files = Files.walk(store)) {
            Optional<Path> parked = files.filter(
                            file -> file.toString().contains("parked") && Files.isRegularFile(file))
                    .findAny();
            String message = parked.isPresent() ? Files.readString(parked.get()) : "";
            return named("receive run").stream().anyMatch(span -> message.contains(span.getSpanId()));
        }
    }

    private static List<SpanData> trace(String id) {
        return EXPORTER.getFinishedSpanItems().stream()
                .filter(span -> span.getTraceId().equals(id))
                .toList();
    }

    private static List<SpanData> named(String name) {
        return EXPORTER.getFinishedSpanItems().stream()
                .filter(span -> span.getName().equals(name))
                .toList();
    }

    private static String attribute(SpanData span, String key) {
        return span.getAttributes().get(AttributeKey.stringKey(key));
    }
}
