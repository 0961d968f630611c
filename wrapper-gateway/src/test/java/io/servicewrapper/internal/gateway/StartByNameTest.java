package io.servicewrapper.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.gateway.GatewayFixture.Reply;
import io.servicewrapper.testservers.HeadlessBrowser;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.Keys;

class StartByNameTest {
    private static final String SEND = "/services/shop/operations/send";

    @AutoClose
    private static final GatewayFixture GATEWAY = new GatewayFixture(
            GatewayFixture.WITH_TOKEN,
            "--wrapper.config-dir=classpath:shipping-config",
            "--wrapper.limits.message-size=1MB");

    @Test
    void theBodyIsTheInputAndTheQueryHasTheIds() {
        Reply reply = GATEWAY.post(
                SEND + "?wait=30s&workflow_id=order-7&tenant_id=acme", "{\"name\": \"{{mug}}\", \"note\": null}");

        assertThat(reply.status()).as(reply.text()).isEqualTo(200);
        assertThat(reply.at("/workflow_id")).isEqualTo("order-7");
        assertThat(reply.json().path("api_output")).hasToString("{\"packed\":\"{{mug}}\",\"tenant\":\"acme\"}");
    }

    @Test
    void aKeyStartsOneRunAndRefusesAnotherInput() {
        Reply first = GATEWAY.post(SEND, "name: once", "Idempotency-Key", "k");
        Reply again = GATEWAY.post(
                "/services/-/operations/-?service=shop&operation=send", "{\"name\":\"once\"}", "Idempotency-Key", "k");

        assertThat(first.status()).isEqualTo(202);
        assertThat(again.text()).isEqualTo(first.text());
        GATEWAY.awaitStatus(first.header("Location"), "completed");
        assertThat(GATEWAY.shop().packed).containsOnlyOnce("once");
        assertThat(GATEWAY.post(SEND, "name: other", "Idempotency-Key", "k").at("/code"))
                .isEqualTo("IDEMPOTENCY_KEY_REUSED");
    }

    @Test
    void aSignalThatFollowsTheStartReachesTheStepInside() {
        String run = GATEWAY.post("/services/shop/operations/approve", "").header("Location");
        GATEWAY.post(run + "/signals/go", "7");

        GATEWAY.awaitStatus(run, "completed");
        assertThat(GATEWAY.get(run).at("/api_output")).isEqualTo("7");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            shoq/operations/send              | {}          | 404 | UNKNOWN_SERVICE   | Did you mean "shop"?
            shop/operations/sned              | {}          | 404 | UNKNOWN_OPERATION | Did you mean "send"?
            shop/operations/send              | {}          | 400 | INVALID_INPUT     | name: is required
            shop/operations/send              | {"name": 1} | 400 | INVALID_INPUT     | name: must be text
            shop/operations/send              | [1]         | 400 | INVALID_INPUT     | must be an object
            shop/operations/send              | {"name":    | 400 | MALFORMED_MESSAGE | not JSON
            shop/operations/send?workflow_id= | name: a     | 400 | INVALID_INPUT     | workflow_id: is empty
            shop/operations/send?tenant=a     | name: a     | 400 | INVALID_INPUT     | tenant_id
            """)
    void aWrongRequestIsRefusedAtOnce(String path, String body, int status, String code, String words) {
        Reply reply = GATEWAY.post("/services/" + path, body);

        assertThat(reply.status()).as(reply.text()).isEqualTo(status);
        assertThat(reply.at("/code")).isEqualTo(code);
        assertThat(reply.at("/detail")).contains(words);
    }

    @Test
    void theLimitsOfAMessageApply() {
        assertThat(GATEWAY.post(SEND, "{\"a\":".repeat(300) + "1" + "}".repeat(300))
                        .status())
                .isEqualTo(413);
        assertThat(GATEWAY.post(SEND, "name: " + "x".repeat((1 << 20) - 10)).status())
                .isEqualTo(413);
    }

    @Test
    void theListOfServicesTellsCookbooksFromOtherOperations() {
        Reply services = GATEWAY.get("/services");

        assertThat(services.at("/items/0/operations/send/cookbook")).isEqualTo("true");
        assertThat(services.at("/items/0/operations/send/input/required/0")).isEqualTo("name");
        assertThat(services.at("/items/0/operations/pack/cookbook")).isEqualTo("false");
    }

    @Test
    void aPersonStartsACookbookFromTheListOfServices() throws Exception {
        try (HeadlessBrowser browser = new HeadlessBrowser()) {
            browser.open("http://127.0.0.1:" + GATEWAY.port() + "/console/services");
            browser.find("[name=token]").sendKeys(GatewayFixture.TOKEN, Keys.ENTER);
            browser.find("[data-key=send] summary").click();
            browser.find("[data-key=send] .primary").click();
            await().atMost(Duration.ofSeconds(30))
                    .untilAsserted(() -> assertThat(
                                    browser.find("[data-key=send] output").getText())
                            .contains("name: is required"));

            browser.find("[data-key=send] textarea").sendKeys(Keys.chord(Keys.CONTROL, "a"), "name: by hand");
            browser.find("[data-key=send] .primary").click();

            browser.find("h1 .badge.completed");
            assertThat(GATEWAY.shop().packed).containsOnlyOnce("by hand");
        }
    }
}
