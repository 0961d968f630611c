package io.servicewrapper.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.Content;
import io.servicewrapper.OperationException;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.gateway.api.RunControl;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.testservers.HeadlessBrowser;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

class ConsoleBrowserTest {
    private static final String ID = "<i>a/b</i> & \"c\"+?#";
    private static final String FILE = "<img src=x>.html";
    private static final String ERROR = "<b>Out of ink</b>";

    static class Printer {
        volatile boolean dry = true;

        record Printed(Content file) {}

        @OperationHandler("print")
        Printed print(GatewayFixture.Item item) {
            if (dry) {
                throw new OperationException(409, "NO_INK", ERROR);
            }
            return new Printed(Content.of(("<p>" + item.name()).getBytes(UTF_8)).withFilename(FILE));
        }
    }

    @Test
    void aPersonLogsInSubmitsARunWatchesItFailAndReplaysIt() throws Exception {
        try (HeadlessBrowser browser = new HeadlessBrowser();
                GatewayFixture gateway = new GatewayFixture(
                        List.of(Printer.class), GatewayFixture.WITH_TOKEN, "--server.servlet.context-path=/shop")) {
            browser.open("http://127.0.0.1:" + gateway.port() + "/shop/console/editor");
            browser.find("[name=token]").sendKeys("wrong", Keys.ENTER);
            assertThat(browser.find("[role=alert]").getText()).isEqualTo("That is not the token.");
            browser.find("[name=token]").sendKeys(GatewayFixture.TOKEN, Keys.ENTER);

            browser.find("#verdict.completed");
            type(browser, "prnt");
            awaitText(browser, "#findings", "\"print\"");
            type(browser, "print");
            browser.find("#verdict.completed");
            browser.find("#cookbook").sendKeys(Keys.chord(Keys.CONTROL, Keys.ENTER));

            browser.find(".node.waiting[data-step=approval]");
            browser.find(".node.pending[data-step=paper]");
            assertThat(browser.find("h1 .id").getText()).isEqualTo(ID);
            browser.find("#live[data-state=Live]");
            // The signal comes from elsewhere, so only the stream of events can tell the page.
            gateway.context
                    .getBean(RunControl.class)
                    .signal(ID, "go", Json.object().put("name", "Ada"), null);
            assertThat(browser.find(".banner.failed p").getText()).isEqualTo(ERROR);
            browser.find(".node.failed[data-step=paper]");

            browser.find("body").sendKeys("d");
            assertThat(browser.find(".letters").getText()).contains("NO_INK", ID, ERROR);
            gateway.context.getBean(Printer.class).dry = false;
            browser.find(".letters .replay").click();
            awaitText(browser, ".empty", "Nothing has failed");

            browser.find("body").sendKeys("r");
            browser.find(".runs .badge.completed");
            browser.find("body").sendKeys("j");
            browser.find(".runs a:focus").sendKeys(Keys.ENTER);
            browser.find(".node.completed[data-step=paper]").click();
            awaitText(browser, ".panel", "\"name\": \"Ada\"");
            WebElement link = browser.find(".panel .file");
            assertThat(link.getText()).contains(FILE);
            GatewayFixture.Reply download = gateway.get(link.getDomAttribute("href"));
            assertThat(download.header("Content-Disposition")).startsWith("attachment");
            assertThat(download.text()).isEqualTo("<p>Ada");

            gateway.post("/shop/workflows", GatewayFixture.waiting("second"));
            await().until(() ->
                    gateway.get("/shop/workflows/second").at("/status").equals("waiting"));
            browser.find("body").sendKeys("r");
            browser.find("[name=id][type=search]").sendKeys("second", Keys.ENTER);
            browser.find("[data-opens=signal]").click();
            browser.find("[name=payload]").sendKeys("{\"by\": \"desk\"}");
            browser.find("#signal .primary").click();
            browser.find("h1 .badge.completed");
            awaitText(browser, ".panel", "\"by\": \"desk\"");

            assertThat(browser.errors()).isEmpty();
        }
    }

    private static void type(HeadlessBrowser browser, String operation) {
        String cookbook = """
                {"workflow_id": %s, "steps": [{"step_id": "approval", "type": "signal", "name": "go"}, \
                {"step_id": "paper", "service": "shop", "operation": "%s", "input": "{{steps.approval.output}}"}]}\
                """.formatted(Json.MAPPER.writeValueAsString(ID), operation);
        browser.find("#cookbook").sendKeys(Keys.chord(Keys.CONTROL, "a"), cookbook);
    }

    private static void awaitText(HeadlessBrowser browser, String selector, String text) {
        await().atMost(Duration.ofSeconds(30))
                .untilAsserted(
                        () -> assertThat(browser.find(selector).getText()).contains(text));
    }
}
