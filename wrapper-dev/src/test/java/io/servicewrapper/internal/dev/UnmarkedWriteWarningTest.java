package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.Workflows;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;

/** The step cache and HTTP operations whose method suggests a write. */
@ExtendWith(OutputCaptureExtension.class)
class UnmarkedWriteWarningTest {

    private static final List<String> UNCACHED = List.of("post", "delete", "rest-put", "rest-inherits");
    private static final List<String> CACHED =
            List.of("unstated", "get", "timed", "read", "direct", "rest-unstated", "rest-get");
    private static final String OPERATIONS = """
            {"operations": {
              "post": {"endpoint": "/post", "method": "post"},
              "delete": {"endpoint": "/delete", "method": "DELETE"},
              "rest-put": {"external": {"type": "rest", "endpoint": "URL/rest-put", "method": "PUT"}},
              "rest-inherits": {"method": "PATCH", "external": {"type": "rest", "endpoint": "URL/rest-inherits"}},
              "unstated": {"endpoint": "/unstated"},
              "get": {"endpoint": "/get", "method": "GET"},
              "timed": {"endpoint": "/timed", "method": "POST", "cache_ttl": 60},
              "read": {"endpoint": "/read", "method": "POST", "mutates": false},
              "direct": {"method": "POST"},
              "rest-unstated": {"external": {"type": "rest", "endpoint": "URL/rest-unstated"}},
              "rest-get": {"method": "POST", "external": {"type": "rest", "endpoint": "URL/rest-get", "method": "GET"}}}}""";

    @EnableAutoConfiguration
    static class Shop {
        final List<String> calls = new CopyOnWriteArrayList<>();

        @OperationHandler("direct")
        void direct() {
            calls.add("direct");
        }
    }

    @TempDir
    Path folder;

    private HttpServer server;

    @BeforeEach
    void serve() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.start();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    private ConfigurableApplicationContext start(boolean cache) throws IOException {
        String url = "http://127.0.0.1:" + server.getAddress().getPort();
        Files.writeString(folder.resolve("operations.json"), OPERATIONS.replace("URL", url));
        return new SpringApplicationBuilder(Shop.class)
                .web(WebApplicationType.NONE)
                .run(
                        "--wrapper.service.name=shop",
                        "--wrapper.service.execution.base-url=" + url,
                        "--wrapper.config-dir=" + folder,
                        "--wrapper.mq.url=",
                        "--wrapper.redis.url=",
                        "--wrapper.cache.enabled=" + cache);
    }

    @Test
    void theyAreCalledEachTimeAndStartUpNamesThemOnce(CapturedOutput output) throws Exception {
        try (ConfigurableApplicationContext shop = start(true)) {
            List<String> calls = shop.getBean(Shop.class).calls;
            server.createContext("/", exchange -> {
                calls.add(exchange.getRequestURI().getPath().substring(1));
                exchange.sendResponseHeaders(204, -1);
                exchange.close();
            });
            String eachTwice = Stream.concat(UNCACHED.stream(), CACHED.stream())
                    .flatMap(name -> Stream.of(name, name))
                    .map("{\"service\": \"shop\", \"operation\": \"%s\", \"input\": {}}"::formatted)
                    .collect(Collectors.joining(","));

            shop.getBean(Workflows.class)
                    .run("{\"steps\": [" + eachTwice + "]}")
                    .get(30, TimeUnit.SECONDS);

            assertThat(UNCACHED).allMatch(name -> Collections.frequency(calls, name) == 2, "called twice");
            assertThat(CACHED).allMatch(name -> Collections.frequency(calls, name) == 1, "called once");
            assertThat(output.getAll().lines().filter(line -> line.contains("are not cached")))
                    .singleElement()
                    .asString()
                    .contains(UNCACHED.toString(), "\"mutates\": true", "cache_ttl");
        }
    }

    @Test
    void nothingIsSaidWhileTheCacheIsOff(CapturedOutput output) throws IOException {
        start(false).close();

        assertThat(output.getAll()).contains("offers the operations").doesNotContain("are not cached");
    }
}
