package io.servicewrapper.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.testservers.PostgresServer;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** These run on PostgreSQL, and the browser test on the history in memory. */
class ConsolePagesTest {
    @AutoClose
    private static GatewayFixture gateway;

    @BeforeAll
    static void start() throws SQLException {
        gateway = new GatewayFixture(
                GatewayFixture.WITH_TOKEN,
                "--wrapper.gateway.history.url=" + PostgresServer.shared().newDatabase(),
                "--wrapper.gateway.history.username=" + PostgresServer.USER);
    }

    @Test
    void everyPageForbidsInlineScriptsAndOtherHosts() {
        for (String page : List.of("", "/dead-letters", "/services", "/editor", "/login")) {
            GatewayFixture.Reply reply = gateway.get("/console" + page);
            assertThat(reply.status()).as(page).isEqualTo(200);
            assertThat(reply.text()).startsWith("<!DOCTYPE html>");
            assertThat(reply.header("Content-Security-Policy"))
                    .contains("default-src 'none'", "script-src 'self';")
                    .doesNotContain("unsafe");
        }
    }

    @Test
    void theApplicationGetsNoTemplateEngine() {
        assertThat(gateway.context.getBeanNamesForType(org.thymeleaf.ITemplateEngine.class))
                .isEmpty();
    }

    @Test
    void runsAreFilteredAndPaged() {
        IntStream.range(0, 51)
                .forEach(i -> gateway.post(
                        "/workflows",
                        GatewayFixture.run("paged-" + i, "pack").replaceFirst("\\{", "{\"tenant_id\": \"paged\", ")));
        await().until(() -> gateway.get("/workflows?tenant=paged&status=completed&limit=99")
                        .json()
                        .path("items")
                        .size()
                == 51);

        String first = gateway.get("/console?tenant=paged&since=1h&service=").text();
        String older = first.replaceFirst("(?s).*rel=\"next\"\\s+href=\"([^\"]+)\".*", "$1")
                .replace("&amp;", "&");

        assertThat(first.split("data-row", -1)).hasSize(51);
        assertThat(gateway.get(older).text()).containsOnlyOnce("data-row").doesNotContain("rel=\"next\"");
        assertThat(gateway.get("/console?tenant=paged&status=failed").text()).contains("No run matches");
        assertThat(gateway.get("/console/services").text()).contains("<rect class=\"completed\"", "1 instance up");
    }

    @Test
    void aGroupsReplayLeavesOtherDeadLettersAlone() {
        gateway.post("/workflows", GatewayFixture.run("declined", "charge"));
        gateway.post("/workflows", GatewayFixture.waiting("cancelled"));
        gateway.awaitStatus("/workflows/cancelled", "waiting");
        assertThat(gateway.post("/console/cancel?id=cancelled", "").status()).isEqualTo(202);
        gateway.awaitStatus("/workflows/declined", "failed");
        gateway.awaitStatus("/workflows/cancelled", "failed");
        gateway.shop().declines = false;

        assertThat(gateway.post("/console/replay-group?error_code=DECLINED&service=shop", "")
                        .text())
                .isEqualTo("Replay started for 1 run");

        gateway.awaitStatus("/workflows/declined", "completed");
        assertThat(gateway.get("/console/dead-letters").text())
                .contains("CANCELLED")
                .doesNotContain("DECLINED");
    }

    @Test
    void aWrongRequestIsToldWhatIsWrong() {
        assertThat(gateway.get("/console?status=gone").text())
                .contains("must be running, waiting, completed or failed");
        assertThat(gateway.get("/console?cursor=x").status()).isEqualTo(400);
        assertThat(gateway.get("/console/run").status()).isEqualTo(400);
        assertThat(gateway.get("/console/run?id=%3Cb%3E").text()).contains("No such run", "&lt;b&gt;");
        assertThat(gateway.post("/console/signal?id=a&name=b&payload=nope", "").text())
                .startsWith("The payload is not JSON");
    }
}
