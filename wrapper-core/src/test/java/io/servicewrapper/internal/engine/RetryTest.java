package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class RetryTest {

    private final EngineFixture simulation = new EngineFixture();

    @ParameterizedTest
    @CsvSource({
        "400,VALIDATION,1",
        "422,VALIDATION,1",
        "302,BUSINESS,1",
        "404,BUSINESS,1",
        "408,TIMEOUT,3",
        "429,RATE_LIMIT,3",
        "500,TRANSIENT,3",
        "504,TIMEOUT,3"
    })
    void theStatusDecidesTheTypeAndTheAttempts(int status, String type, int attempts) {
        JsonNode record =
                simulation.failure("NO", cookbook("{}", task("a", "beta", "fail", "{'status':" + status + "}")));

        assertThat(record.path("error_type").asString()).isEqualTo(type);
        assertThat(record.path("attempts").intValue()).isEqualTo(attempts);
        assertThat(simulation.calls).hasSize(attempts);
    }

    @Test
    void delaysGrowWithAtMostATenthAddedAndTheKeyStays() {
        JsonNode record = simulation.run(cookbook("{}", task("a", "alpha", "flaky", "{'failures':2}")));

        List<EngineFixture.Invocation> calls = simulation.calls;
        assertThat(calls.get(1).at() - calls.get(0).at()).isBetween(1000L, 1101L);
        assertThat(calls.get(2).at() - calls.get(1).at()).isBetween(2000L, 2201L);
        assertThat(calls).extracting(call -> call.call().attempt()).containsExactly(1, 2, 3);
        assertThat(record.at("/steps/a/_execution/retry_history").size()).isEqualTo(2);
    }

    @Test
    void theStepWinsOverTheOperationAndTheOperationOverTheService() {
        assertThat(simulation
                        .failure("NO", cookbook("{}", task("a", "alpha", "patient", "{'status':500}")))
                        .path("attempts")
                        .intValue())
                .isEqualTo(5);
        assertThat(simulation
                        .failure(
                                "NO",
                                cookbook(
                                        "{}",
                                        task("a", "alpha", "patient", "{'status':500}", "'retry':{'max_attempts':2}")))
                        .path("attempts")
                        .intValue())
                .isEqualTo(2);
    }

    @Test
    void aServiceThatStartsLateGetsItsStep() {
        simulation.send(cookbook("{}", task("a", "gamma", "who", "{}")));
        assertThat(simulation.records(Duration.ofMillis(1500))).isEmpty();

        simulation.start("gamma", RunLimits.DEFAULTS);

        assertThat(simulation.record().path("api_output")).isEqualTo(json("{'service':'gamma'}"));
    }

    @Test
    void anUnknownServiceOrOperationIsNamed() {
        assertThat(simulation
                        .failure("UNKNOWN_SERVICE", cookbook("{}", task("a", "gamma", "who", "{}")))
                        .path("error")
                        .asString())
                .contains("gamma");
        assertThat(simulation
                        .failure("UNKNOWN_OPERATION", cookbook("{}", task("a", "beta", "ehco", "{}")))
                        .path("error")
                        .asString())
                .contains("Did you mean \"echo\"");
    }

    @Test
    void aRunTimesOutAtItsDeadlineEvenWithinARetryDelay() {
        ObjectNode message =
                (ObjectNode) cookbook("{}", task("a", "alpha", "fail", "{'status':503}", "'retry':{'delay_ms':20000}"));
        simulation.send(message.put("timeout_ms", 500));

        List<JsonNode> records = simulation.records(Duration.ofMillis(600));

        assertThat(records).hasSize(1);
        assertThat(records.get(0).path("error_code").asString()).isEqualTo("WORKFLOW_TIMEOUT");
        assertThat(records.get(0).path("attempts").intValue()).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({"14000,2,0", "15000,1,1", "9223372036854775807,1,1"})
    void aRetryAfterPastTheDeadlineGoesToTheFallbackAtOnce(long retryAfter, int attempts, int fallbacks) {
        simulation.script("a", () -> {
            throw new FailureException(
                    Failure.reported(429, "BUSY", "Later", List.of()).withRetryAfter(retryAfter));
        });
        String fallback = "'on_error':" + task("b", "beta", "echo", "{'why':'{{error.error_code}}'}");
        ObjectNode message = (ObjectNode) cookbook("{}", task("a", "alpha", "who", "{}", fallback));

        JsonNode output = simulation.output(message.put("timeout_ms", 15_000));

        assertThat(simulation.calls("who")).hasSize(attempts);
        assertThat(output.findValuesAsString("why")).isEqualTo(Collections.nCopies(fallbacks, "BUSY"));
    }

    @Test
    void aReplayResumesAtTheFailedStepWithAFreshBudgetAndDeadline() {
        JsonNode failed = simulation.failure(
                "FLAKY",
                cookbook(
                        "{}",
                        task("a", "alpha", "add", "{'a':1}"),
                        task("b", "beta", "flaky", "{'failures':5}"),
                        task("c", "alpha", "echo", "{'v':'{{steps.a.output.sum}}'}")));

        assertThat(simulation.output(failed)).isEqualTo(json("{'v':11}"));
        assertThat(simulation.calls("add")).hasSize(1);
        assertThat(simulation.calls("flaky")).hasSize(6);
    }

    @Test
    void aFailedRecordMayBeMendedBeforeItsReplay() {
        ObjectNode failed = (ObjectNode)
                simulation.failure("INVALID_INPUT", cookbook("{}", task("a", "alpha", "add", "{'a':'$.a'}")));
        failed.withObject("/cookbook/api_input").put("a", 1);

        assertThat(simulation.output(failed)).isEqualTo(json("{'sum':11}"));
    }

    @Test
    void aReplayAfterTheOutputTemplateFailedRunsNoStepAgain() {
        ObjectNode message = (ObjectNode) cookbook("{}", task("a", "alpha", "who", "{}"));
        ObjectNode failed = (ObjectNode) simulation.failure(
                "UNRESOLVED_REFERENCE", message.put("output", "{{steps.a.output.service}} for {{name}}"));
        failed.withObject("/cookbook/api_input").put("name", "Kim");

        assertThat(simulation.output(failed).asString()).isEqualTo("alpha for Kim");
        assertThat(simulation.calls).hasSize(1);
    }

    @Test
    void aLongErrorTextIsCutBetweenCharacters() {
        JsonNode record = simulation.failure(
                "HANDLER_ERROR", cookbook("{}", task("a", "alpha", "throw", "{'text':'🎉','times':300000}")));

        assertThat(record.path("error").asString()).endsWith("🎉…");
        assertThat(record.path("error").asString().getBytes(UTF_8).length).isBetween(4090, 4096);
    }
}
