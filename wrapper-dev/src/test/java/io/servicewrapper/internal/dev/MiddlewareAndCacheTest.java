package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.OperationInterceptor;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import tools.jackson.databind.JsonNode;

/** A whole service on the embedded broker. It has no Redis client. */
class MiddlewareAndCacheTest {

    @EnableAutoConfiguration
    static class Shop {
        private final AtomicInteger calls = new AtomicInteger();

        @OperationHandler("send")
        void send() {}

        @OperationHandler("rare")
        void rare() {}

        @OperationHandler("count")
        Map<String, Integer> count() {
            return Map.of("calls", calls.incrementAndGet());
        }

        @Bean
        OperationInterceptor stamp() {
            return (operation, input, context, next) ->
                    Json.shallowCopy(next.proceed(input)).put("by", operation);
        }
    }

    @TempDir
    static Path folder;

    private static ConfigurableApplicationContext shop;

    private static ConfigurableApplicationContext start(String redisUrl) {
        return new SpringApplicationBuilder(Shop.class)
                .run(
                        "--wrapper.service.name=shop",
                        "--wrapper.config-dir=" + folder,
                        "--wrapper.mq.url=",
                        "--wrapper.cache.enabled=true",
                        "--wrapper.redis.url=" + redisUrl,
                        "--server.address=127.0.0.1",
                        "--server.port=0");
    }

    @BeforeAll
    static void startShop() throws IOException {
        Files.writeString(folder.resolve("operations.json"), """
                {"operations": {"rare": {"endpoint": "/rare", "input": {"n": "integer"}}}}""");
        Files.writeString(folder.resolve("middleware.json"), """
                {"middleware": [ // saved by hand\r
                  {"name": "rate-limit", "operations": ["send"], "per_second": 10},
                  {"name": "rate-limit", "operations": ["rare"], "per_second": 0.001},
                  {"name": "stamp", "operations": ["count"]}, ]}""", StandardCharsets.UTF_16);
        shop = start("");
    }

    @AfterAll
    static void stopShop() {
        shop.close();
    }

    private static CompletableFuture<JsonNode> run(String steps) {
        return shop.getBean(Workflows.class)
                .run(("{'steps':[" + steps + "]}").replace('\'', '"'))
                .orTimeout(30, TimeUnit.SECONDS);
    }

    private static HttpResponse<String> post(String body) throws Exception {
        URI address =
                URI.create("http://127.0.0.1:" + shop.getEnvironment().getProperty("local.server.port") + "/rare");
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(address)
                                .header("Content-Type", "application/json")
                                .POST(HttpRequest.BodyPublishers.ofString(body))
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
    }

    @Test
    void heldStepsCompleteAndCountNeitherAsFailedNorAsRetried() {
        List<CompletableFuture<JsonNode>> runs = Stream.generate(() -> run("{'service':'shop','operation':'send'}"))
                .limit(30)
                .toList();

        assertThat(runs)
                .extracting(each -> each.join().path("status").asString())
                .containsOnly("completed");
        MeterRegistry meters = shop.getBean(MeterRegistry.class);
        assertThat(meters.get("wrapper.step").tag("operation", "send").timers())
                .extracting(Timer::count)
                .containsExactly(30L);
        assertThat(meters.get("wrapper.retries").counter().count()).isZero();
        assertThat(meters.get("wrapper.held").tag("operation", "send").counter().count())
                .isPositive();
    }

    @Test
    void anEndpointValidatesFirstAndThenAnswers429WithRetryAfter() throws Exception {
        assertThat(post("{\"n\": \"x\"}").statusCode()).isEqualTo(400);
        assertThat(post("{}").statusCode()).isEqualTo(200);

        HttpResponse<String> refused = post("{}");

        assertThat(refused.statusCode()).isEqualTo(429);
        assertThat(refused.headers().firstValueAsLong("Retry-After").orElseThrow())
                .isBetween(900L, 1001L);
        assertThat(refused.body()).contains("RATE_LIMITED");
    }

    @Test
    void aRepeatedReadGetsWhatTheInterceptorGaveFromTheCache() {
        String count = "{'service':'shop','operation':'count'}";

        assertThat(run(count + "," + count).join().path("api_output")).hasToString("{\"calls\":1,\"by\":\"count\"}");
        assertThat(shop.getBean(MeterRegistry.class)
                        .get("wrapper.cache")
                        .tags("operation", "count", "result", "hit")
                        .counter()
                        .count())
                .isEqualTo(1);
    }

    @Test
    void redisWithoutItsClientNamesTheDependency() {
        assertThatThrownBy(() -> start("redis://127.0.0.1:1"))
                .rootCause()
                .hasMessageContaining("io.lettuce:lettuce-core");
    }
}
