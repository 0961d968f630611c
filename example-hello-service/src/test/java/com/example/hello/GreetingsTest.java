package com.example.hello;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.test.OperationCall;
import io.servicewrapper.test.Scenario;
import io.servicewrapper.test.ScenarioRun;
import io.servicewrapper.test.WorkflowTest;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;

@WorkflowTest
class GreetingsTest {

    @Autowired
    Scenario scenario;

    @Test
    void aPersonIsGreetedByName() {
        ScenarioRun run = scenario.start(Path.of("../examples/hello.json"), Map.of("user_name", "Ada"));

        assertThat(run.output(Greetings.Greeting.class).message()).isEqualTo("Good day, Ada!");
    }

    @Test
    void theGreetingGoesToTheMailService() {
        scenario.stub("mail", "send", Map.of("id", "M-1"));

        ScenarioRun run = scenario.start("classpath:greet-by-mail.yaml", Map.of("name", "Ada"));

        assertThat(run.output().path("id").asString()).isEqualTo("M-1");
        assertThat(run.calls()).extracting(OperationCall::service).containsExactly("hello-service", "mail");
        assertThat(run.calls().get(1).input().path("text").asString()).isEqualTo("Good day, Ada!");
    }

    @Test
    void aMailServiceThatIsDownIsTriedThreeTimes() {
        scenario.stubFailure("mail", "send", 503, "MAIL_DOWN");

        ScenarioRun run = scenario.start("classpath:greet-by-mail.yaml", Map.of("name", "Ada"));
        run.advanceToEnd();

        assertThat(run.failure().code()).isEqualTo("MAIL_DOWN");
        assertThat(run.calls())
                .extracting(OperationCall::operation)
                .containsExactly("good-day", "send", "send", "send");
    }
}
