package io.servicewrapper.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.testservers.HeadlessBrowser;
import io.servicewrapper.testservers.ServiceProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

class SwaggerUiIT {
    @Test
    void swaggerUiCallsGoodDayUnderAContextPathAndLoadsNothingFromElsewhere() throws Exception {
        try (HeadlessBrowser browser = new HeadlessBrowser();
                ServiceProcess hello = Jars.serve(Jars.HELLO, Map.of(), "--server.servlet.context-path=/hello")) {
            await().atMost(Duration.ofMinutes(2))
                    .ignoreExceptions()
                    .until(() -> hello.get("/hello/health").statusCode() == 200);

            browser.open(hello.url("/hello/docs/"));
            browser.find("[data-path='/api/good-day']").click();
            browser.find("textarea.body-param__text").sendKeys(Keys.chord(Keys.CONTROL, "a"), "{\"name\": \"Žofie\"}");
            browser.find("button.execute").click();

            assertThat(browser.find(".live-responses-table tbody").getText()).contains("200", "Good day, Žofie!");
            assertThat(browser.find(".request-url").getText()).contains(hello.url("/hello/api/good-day"));
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void swaggerUiUploadsAFile(@TempDir Path folder) throws Exception {
        Files.writeString(folder.resolve("operations.json"), """
                {"operations": {"count-words": {"endpoint": "/count",
                  "input": {"document": {"type": "file", "required": true}},
                  "output": {"schema": {"properties": {"words": {"type": "integer"}, "part": {"$ref": "#"}}}}}}}
                """);
        Path letter = Files.writeString(folder.resolve("letter.txt"), "one two three");
        try (HeadlessBrowser browser = new HeadlessBrowser();
                ServiceProcess hello = Jars.serve(
                        Jars.HELLO, Map.of(), "--spring.application.name=hello", "--wrapper.config-dir=" + folder)) {
            browser.open(hello.awaitHealthy().url("/docs"));
            browser.find("[data-path='/count']").click();
            browser.find("input[type=file]").sendKeys(letter.toString());
            browser.find("button.execute").click();

            assertThat(browser.find(".live-responses-table tbody").getText()).contains("letter.txt", "\"words\": 3");
            assertThat(browser.errors()).isEmpty();
        }
    }
}
