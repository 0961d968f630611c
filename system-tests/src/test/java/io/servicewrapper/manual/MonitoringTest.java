package io.servicewrapper.manual;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.OperationException;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Configuration;
import tools.jackson.databind.JsonNode;
import tools.jackson.dataformat.yaml.YAMLMapper;

/** Holds the alert rules and the dashboard against what Prometheus scrapes from a service. */
class MonitoringTest {

    private static final Path FOLDER = ManualPage.ROOT.resolve("monitoring");
    private static final Pattern SELECTOR = Pattern.compile("(?<![\\w$\"])([a-z_]\\w*+)(?!\\s*\\()(?:\\{([^}]*)})?");
    private static final Pattern MATCHER = Pattern.compile("(\\w+)(=|!=|=~|!~)\"([^\"]*)\"");
    private static final Pattern GROUPING = Pattern.compile("\\b(?:by|on) \\(([^)]*)\\)");
    private static final Pattern SHOWN = Pattern.compile("\\{\\{(?: \\$labels\\.)?(\\w+) ?}}");
    private static final Set<String> KEYWORDS = Set.of("and", "or", "unless", "offset");

    /** Each metric's labels, with their values. */
    private static final Map<String, Map<String, Set<String>>> exported = new HashMap<>();

    /** An expression, and the legend or summary that shows its labels. */
    record Query(String expression, String caption) {}

    @Configuration
    @EnableAutoConfiguration
    static class App {

        @OperationHandler("read")
        void read() {}

        @OperationHandler("fail")
        void fail() {
            throw new OperationException(503, "DOWN", "It is down");
        }
    }

    @BeforeAll
    static void scrapeAServiceThatHasWorked(@TempDir Path folder) throws Exception {
        JsonNode job = yaml("prometheus.yml").at("/scrape_configs/0");
        Files.writeString(folder.resolve("middleware.json"), """
                { "middleware": [ { "name": "circuit-breaker", "operations": ["fail"], "window": 1, "trial_calls": 1 } ] }""");
        Files.writeString(folder.resolve("operations.json"), """
                { "operations": { "fail": { "endpoint": "/fail" } } }""");
        try (var context = SpringApplication.run(
                App.class,
                "--server.address=127.0.0.1",
                "--server.port=0",
                "--wrapper.config-dir=" + folder,
                "--wrapper.service.name=watched",
                "--wrapper.mq.url=",
                "--wrapper.redis.url=",
                "--wrapper.storage.url=" + folder.resolve("store").toUri(),
                "--wrapper.cache.enabled=true",
                "--wrapper.gateway.enabled=true",
                "--wrapper.gateway.token=" + Loopback.TOKEN)) {
            var service =
                    new Loopback(context.getEnvironment().getRequiredProperty("local.server.port", Integer.class));
            service.post("/workflows?wait=50s", """
                    { "steps": [ { "service": "watched", "operation": "read" },
                                 { "service": "watched", "operation": "fail", "retry": { "max_attempts": 1 } } ] }""");
            assertThat(service.post("/fail", "{}").body()).contains("CIRCUIT_OPEN");

            HttpResponse<String> scrape = service.get(job.path("metrics_path").asString());
            assertThat(scrape.statusCode())
                    .as("a scrape without the gateway's token")
                    .isEqualTo(200);
            Stream.concat(scrape.body().lines().filter(line -> !line.startsWith("#")), Stream.of("up 1"))
                    .forEach(sample -> note(sample, job));
        }
    }

    static Stream<Query> queries() throws IOException {
        JsonNode dashboard = Json.read(Files.readAllBytes(FOLDER.resolve("grafana/dashboards/service-wrapper.json")));
        return Stream.concat(yaml("alerts.yml").findParents("expr").stream(), dashboard.findParents("expr").stream())
                .map(query -> new Query(
                        query.path("expr").asString(),
                        query.path("legendFormat").asString("")
                                + query.at("/annotations/summary").asString("")));
    }

    @ParameterizedTest
    @MethodSource("queries")
    void aQueryUsesOnlyMetricsAndLabelsThatAreExported(Query query) {
        String selectors = GROUPING.matcher(query.expression()).replaceAll("");
        List<MatchResult> metrics = SELECTOR.matcher(selectors)
                .results()
                .filter(match -> !KEYWORDS.contains(match.group(1)))
                .toList();
        assertThat(metrics).isNotEmpty();

        for (MatchResult metric : metrics) {
            assertThat(exported.keySet()).contains(metric.group(1));
            Map<String, Set<String>> labels = exported.get(metric.group(1));
            assertThat(labels.keySet()).as(metric.group(1)).containsAll(groupedOrShown(query));
            MATCHER.matcher(requireNonNullElse(metric.group(2), "")).results().forEach(matcher -> {
                assertThat(labels).containsKey(matcher.group(1));
                if (!matcher.group(2).endsWith("~")) {
                    assertThat(labels.get(matcher.group(1))).contains(matcher.group(3));
                }
            });
        }
    }

    @Test
    void theManualListsEveryAlert() throws IOException {
        assertThat(Files.readString(ManualPage.ROOT.resolve("docs/monitoring.md")))
                .contains(yaml("alerts.yml").findParents("alert").stream()
                        .map(rule -> "| `" + rule.path("alert").asString() + "` | "
                                + rule.at("/labels/severity").asString())
                        .toList());
    }

    private static List<String> groupedOrShown(Query query) {
        return Stream.concat(
                        GROUPING.matcher(query.expression()).results(),
                        SHOWN.matcher(query.caption()).results())
                .flatMap(match -> Stream.of(match.group(1).split(", ")))
                .toList();
    }

    /** Takes in a line of the scrape, with the labels that Prometheus adds to it. */
    private static void note(String sample, JsonNode job) {
        Map<String, Set<String>> labels = exported.computeIfAbsent(sample.split("[{ ]", 2)[0], name -> new HashMap<>());
        BiConsumer<String, String> add = (label, value) ->
                labels.computeIfAbsent(label, any -> new HashSet<>()).add(value);
        MATCHER.matcher(sample).results().forEach(label -> add.accept(label.group(1), label.group(3)));
        add.accept("job", job.path("job_name").asString());
        add.accept("instance", job.at("/static_configs/0/targets/0").asString());
        job.at("/static_configs/0/labels").forEachEntry((label, value) -> add.accept(label, value.asString()));
    }

    private static JsonNode yaml(String file) throws IOException {
        return new YAMLMapper().readTree(Files.readString(FOLDER.resolve(file)));
    }
}
