package io.servicewrapper.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.gateway.api.RunControl;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.web.util.HtmlUtils;

/** The pages of real runs with calls, repeats and keys. */
class ComposedRunPagesTest {
    private static final Pattern NODE =
            Pattern.compile("(?s)class=\"node (\\w+)\"[^>]*data-step=\"([^\"]+)\".*?class=\"notes\">(.*?)</a>");

    @AutoClose
    private static GatewayFixture gateway;

    @BeforeAll
    static void start(@TempDir Path config) throws IOException {
        Files.writeString(Files.createDirectory(config.resolve("cookbooks")).resolve("checkout.yaml"), """
                steps:
                  - { step_id: reserve, service: shop, operation: pack, input: { name: inner } }
                  - { step_id: approval, type: signal, name: go, condition: { field: ask, operator: exists } }
                  - { step_id: pay, service: shop, operation: charge, input: { name: card }, condition: { field: pay, operator: exists } }
                """);
        gateway = new GatewayFixture(GatewayFixture.WITH_TOKEN, "--wrapper.config-dir=" + config);
    }

    @Test
    void aRunThatWaitsForAKeyShowsWhatItHasRepeatedAndCalled() {
        submit("holder", """
                {"step_id": "hold", "type": "signal", "name": "free", "exclusive": "account"}""");
        await().untilAsserted(() -> assertThat(page("holder", "hold")).contains("<option value=\"free\">"));
        gateway.awaitStatus("/workflows/holder", "waiting");
        submit("all", """
                {"step_id": "poll", "type": "until", "interval": "20ms", "condition": {"field": "index", "operator": "gte", "value": 2},
                 "body": [{"step_id": "job", "service": "shop", "operation": "pack", "input": {"name": "n{{index}}"}}]},
                {"step_id": "order", "service": "shop", "operation": "checkout", "input": {"ask": true}},
                {"step_id": "book", "type": "steps", "exclusive": {"key": "account", "limit": 2},
                 "steps": [{"step_id": "write", "service": "shop", "operation": "pack", "input": {"name": "w"}}]}""");

        awaitNodes(
                "all",
                "poll completed 3 iterations",
                "job completed 3 times",
                "order waiting",
                "order/reserve completed",
                "order/approval waiting",
                "book pending exclusive, 2 at once",
                "write pending");

        gateway.context.getBean(RunControl.class).signal("all", "go", Json.object(), null);
        awaitNodes(
                "all",
                "poll completed 3 iterations",
                "job completed 3 times",
                "order completed",
                "order/reserve completed",
                "order/approval completed",
                "book waiting for a key exclusive, 2 at once",
                "write pending");
        gateway.awaitStatus("/workflows/all", "waiting");
        assertThat(page("all", "poll")).contains("until, 20ms apart", "/1 interval", "wait for a key");

        gateway.context.getBean(RunControl.class).signal("holder", "free", Json.object(), null);
        gateway.awaitStatus("/workflows/all", "completed");
        await().untilAsserted(() -> assertThat(
                        gateway.get("/workflows/all").json().path("steps").findValuesAsString("status"))
                .containsOnly("completed"));
        assertThat(page("all", "job")).contains("Input in the last iteration").doesNotContain("n{{index}}");
    }

    @Test
    void aFailureInACallShowsAtTheInnerStepAndLendsNoOutputToAStepWithTheSameId() {
        submit("failing", """
                {"step_id": "both", "type": "steps", "steps": [
                  {"step_id": "first", "service": "shop", "operation": "pack", "input": {"name": "outer"}},
                  {"step_id": "order", "service": "shop", "operation": "checkout", "input": {"pay": true}},
                  {"step_id": "reserve", "service": "shop", "operation": "pack"}]}""");

        awaitNodes(
                "failing",
                "both failed",
                "first completed",
                "order failed",
                "order/reserve completed",
                "order/pay failed",
                "reserve skipped");
        assertThat(page("failing", "first"))
                .contains("Output")
                .containsPattern("(?s)banner failed.{0,300}>order/pay</a>");
    }

    @Test
    void aRepeatThatHasFailedShowsItsLastIterationWithTheOneBefore() {
        submit("endless", """
                {"step_id": "poll", "type": "while", "max_iterations": 3, "condition": {"field": "index", "operator": "gte", "value": 0},
                 "body": [{"step_id": "job", "service": "shop", "operation": "pack",
                           "input": {"name": "n{{index}}", "after": "{{previous.job.output.name}}"}}]}""");

        awaitNodes("endless", "poll failed 3 iterations", "job completed 3 times");
        assertThat(HtmlUtils.htmlUnescape(page("endless", "job"))).contains("\"name\": \"n2\"", "\"after\": \"n1\"");
    }

    @Test
    void aRepeatOrACallWhoseFailureWasCaughtIsNotCompleted() {
        submit("caught", """
                {"step_id": "poll", "type": "until", "max_iterations": 1, "on_error": "continue",
                 "condition": {"field": "index", "operator": "lt", "value": 0},
                 "body": [{"step_id": "job", "service": "shop", "operation": "pack", "input": {"name": "n"}}]},
                {"step_id": "order", "service": "shop", "operation": "checkout", "input": {"pay": true}, "on_error": "continue"},
                {"step_id": "last", "type": "signal", "name": "go"}""");

        awaitNodes(
                "caught",
                "poll begun 1 iteration continues on error",
                "job completed",
                "order begun continues on error",
                "order/reserve completed",
                "order/pay failed",
                "last waiting");
        gateway.context.getBean(RunControl.class).signal("caught", "go", Json.object(), null);
        awaitNodes(
                "caught",
                "poll recovered 1 iteration continues on error",
                "job completed",
                "order recovered continues on error",
                "order/reserve completed",
                "order/pay failed",
                "last completed");
    }

    @Test
    void tenThousandIterationsMakeNeitherThePageNorTheHistoryLarge() {
        submit("long", """
                {"step_id": "before", "service": "shop", "operation": "pack", "input": {"name": "b"}},
                {"step_id": "poll", "type": "until", "max_iterations": 10000, "condition": {"field": "index", "operator": "gte", "value": 9999},
                 "body": [{"step_id": "job", "service": "shop", "operation": "pack", "input": {"name": "n"}}]},
                {"step_id": "after", "type": "signal", "name": "go"}""");

        await().atMost(Duration.ofMinutes(4))
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> gateway.get("/workflows/long").at("/status").equals("waiting"));

        assertThat(nodes("long"))
                .startsWith("before completed", "poll completed 10,000 iterations")
                .anyMatch(node -> node.matches("job completed at least \\d+ times"));
        assertThat(page("long", "job")).hasSizeLessThan(100_000).contains("Without at least");
        assertThat(gateway.context
                        .getBean(RunHistory.class)
                        .find("long")
                        .orElseThrow()
                        .events())
                .hasSizeLessThanOrEqualTo(1000);
    }

    private static void submit(String id, String steps) {
        GatewayFixture.Reply reply =
                gateway.post("/workflows", "{\"workflow_id\": \"" + id + "\", \"steps\": [" + steps + "]}");
        assertThat(reply.status()).as(reply.text()).isEqualTo(202);
    }

    private static String page(String id, String step) {
        return gateway.get("/console/run?id=" + id + "&step=" + step).text();
    }

    private static void awaitNodes(String id, String... expected) {
        await().atMost(Duration.ofSeconds(30))
                .untilAsserted(() -> assertThat(nodes(id)).containsExactly(expected));
    }

    /** Each step's id, state and notes, without its time. */
    private static List<String> nodes(String id) {
        return NODE.matcher(gateway.get("/console/run?id=" + id).text())
                .results()
                .map(node -> (node.group(2) + " "
                                + node.group(3).replaceAll("<span>[\\d.]+ (ms|s|min[^<]*)</span>|<[^>]*>", " "))
                        .replaceAll("\\s+", " ")
                        .strip())
                .toList();
    }
}
