package io.servicewrapper.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.OperationException;
import io.servicewrapper.Workflows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.core.io.FileSystemResource;
import org.springframework.test.context.TestPropertySource;

@WorkflowTest
@TestPropertySource(properties = "wrapper.service.name=shop")
class ScenarioTest {

    private static final String MAIL = "steps: [{step_id: send, service: mail, operation: send, input: {to: Ada}}]";

    @Autowired
    Scenario scenario;

    @Autowired
    Workflows workflows;

    @Test
    void aWaitEndsOnTimeAndTheNextCountsFromThere() {
        ScenarioRun run = scenario.start("steps: [{type: wait, duration: 2d}, {type: wait, duration: 30s}]");

        scenario.advance(Duration.ofDays(2).plusSeconds(30).minusMillis(1));
        assertThat(run.hasEnded()).isFalse();
        scenario.advance(Duration.ofMillis(1));
        assertThat(run.hasEnded()).isTrue();
    }

    @Test
    void aRunHasNoDispatcherButMayStartFromAnAnswer() {
        String cookbook = """
                {"delivery": {"on_result": "note"}, "steps": [
                  {"service": "mail", "operation": "send", "output": {}},
                  {"step_id": "note", "service": "mail", "operation": "send"}]}""";
        scenario.stub("mail", "send", Map.of());

        ScenarioRun alone = scenario.start(cookbook);
        ScenarioRun answered = scenario.start(
                "{\"current_step\": \"note\", \"delivery_result\": {\"status\": \"failed\"}, \"cookbook\": " + cookbook
                        + "}");

        assertThat(alone.record().at("/warnings/0/path").asString()).isEqualTo("delivery.on_result");
        assertThat(answered.record().at("/delivery/_result/status").asString()).isEqualTo("failed");
    }

    @Test
    void theClockDoesNotGoBack() {
        assertThatThrownBy(() -> scenario.advance(Duration.ofSeconds(-1))).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void aStubAnswersEachAttemptFromItsCall() {
        scenario.stubAnswer("mail", "send", call -> {
            if (call.context().attempt() < 3) {
                throw new IllegalStateException("down");
            }
            return new Shop.Item(call.input().path("to").asString());
        });
        Instant start = scenario.clock().instant();

        ScenarioRun run = scenario.start(MAIL);
        run.advanceToEnd();

        assertThat(run.output().path("sku").asString()).isEqualTo("Ada");
        assertThat(run.calls()).extracting(call -> call.context().attempt()).containsExactly(1, 2, 3);
        assertThat(Duration.between(start, scenario.clock().instant()))
                .isBetween(Duration.ofSeconds(3), Duration.ofSeconds(4));
    }

    @Test
    void aFailedRunIsReplayedAgainstALaterStub() {
        scenario.stubFailure("mail", "send", 404, "NO_MAILBOX");
        ScenarioRun run = scenario.start(MAIL);
        assertThatThrownBy(run::output)
                .isInstanceOf(AssertionError.class)
                .hasMessageContainingAll("\"send\"", "NO_MAILBOX");

        scenario.stub("mail", "send", "sent");
        scenario.start(run.record());

        assertThat(run.output().asString()).isEqualTo("sent");
        assertThat(run.calls()).hasSize(2);
    }

    @Test
    void aStubOfAnOwnOperationKeepsItsContract() {
        scenario.stub("shop", "pick", new Shop.Item("stubbed"));

        assertThat(scenario.start("steps: [{service: shop, operation: pick, input: {sku: a}}]")
                        .output()
                        .path("sku")
                        .asString())
                .isEqualTo("stubbed");
        assertThat(scenario.start("steps: [{service: shop, operation: pick, input: {sku: [1]}}]")
                        .record()
                        .path("error_code")
                        .asString())
                .isEqualTo("INVALID_INPUT");
        assertThatThrownBy(() -> scenario.stub("shop", "pock", null)).hasMessageContaining("Did you mean \"pick\"?");
    }

    @RepeatedTest(5)
    void branchesOnSeveralServicesAreCalledInOneOrder() {
        scenario.stub("mail", "send", null);
        scenario.stub("mail", "file", null);
        scenario.stub("bank", "pay", null);

        ScenarioRun run = scenario.start("""
                steps:
                  - type: fork_join
                    branches:
                      a: {service: mail, operation: send}
                      b: {service: shop, operation: pick, input: {sku: x}}
                      c: {service: bank, operation: pay}
                  - {service: mail, operation: file}
                """);

        assertThat(run.calls()).extracting(OperationCall::operation).containsExactly("send", "pick", "pay", "file");
    }

    @Test
    void theRecordOfAWaitingRunSaysWhatEachBranchWaitsFor() {
        ScenarioRun run = scenario.start("""
                steps:
                  - {step_id: earlier, type: signal, name: begin}
                  - type: fork_join
                    branches:
                      a: {step_id: approval, type: signal, name: approved, timeout: 2d}
                      b: {step_id: nap, type: wait, duration: 10s}
                      c: {step_id: send, service: mail, operation: send}
                """);
        run.signal("begin", null);

        assertThatThrownBy(run::record)
                .isInstanceOf(AssertionError.class)
                .hasMessageContainingAll(
                        "Step \"approval\" waits for the signal \"approved\", and times out in PT48H. Call run.signal(",
                        "Step \"nap\" waits for another PT10S. Call scenario.advance(",
                        "Step \"send\" waits for attempt 2 after UNKNOWN_SERVICE",
                        "scenario.stub(")
                .hasMessageNotContaining("earlier");
    }

    @Test
    void aFailedAssertionInAStubFailsTheTest() {
        scenario.stubAnswer(
                "mail",
                "send",
                call -> assertThat(call.input().path("to").asString()).isEqualTo("Grace"));

        assertThatThrownBy(() -> scenario.start(MAIL))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("Grace");
    }

    @Test
    void aStubThatCallsTheScenarioFailsInsteadOfHanging() {
        scenario.stubAnswer("mail", "send", call -> scenario.runs());

        assertThatThrownBy(() -> scenario.start(MAIL)).hasMessageContaining("Workflows bean");
    }

    @Test
    void aCancellationReachesAStepThatIsRunning() {
        scenario.stubAnswer("mail", "send", call -> {
            workflows.cancel(call.context().workflowId()).join();
            await().until(call.context()::cancelled);
            throw new IllegalStateException("given up");
        });

        assertThat(scenario.start(MAIL).record().path("error_code").asString()).isEqualTo("CANCELLED");
    }

    @Test
    void aDeadlineIsInRealTimeWhereverTheClockStands() {
        scenario.stub("mail", "send", null);
        scenario.advance(Duration.ofDays(9));

        assertThat(scenario.start(MAIL).calls().get(0).context().deadline())
                .isBetween(Instant.now(), Instant.now().plusSeconds(30));
    }

    @Test
    void aFileInACallIsADescriptor(@Autowired ContentResolver contents) {
        ScenarioRun run = scenario.start("steps: [{service: shop, operation: read, input: {page: words}}]");

        assertThat(run.output().path("sku").asString()).isEqualTo("words");
        assertThat(contents.getAsString(run.calls().get(0).input().path("page")))
                .isEqualTo("words");
    }

    @Test
    void aCookbookMayBeAFileAResourceOrAMap(@TempDir Path folder) throws IOException {
        scenario.stub("mail", "send", "sent");
        Path file = Files.writeString(folder.resolve("mail.yml"), MAIL);
        var map = Map.of("steps", List.of(Map.of("service", "mail")));

        assertThat(List.of(file, new FileSystemResource(file), map))
                .allSatisfy(cookbook ->
                        assertThat(scenario.start(cookbook).output().asString()).isEqualTo("sent"));
    }

    @Test
    void aCookbookThatCannotBeReadOrRunSaysWhy() {
        assertThatThrownBy(() -> scenario.start("classpath:none.json")).hasMessageContaining("none.json");
        assertThatThrownBy(() -> scenario.start(Path.of("none.json"))).hasMessageContaining("no such file");
        assertThatThrownBy(() -> scenario.start("flows/mail.json")).hasMessageContaining("pass a Path");
        assertThatThrownBy(() -> scenario.start("")).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> scenario.start("{\"steps\": [")).hasMessageContaining("line 1");
        assertThatThrownBy(() -> scenario.start("steps: [{type: wait, duration: soon}]"))
                .isInstanceOf(OperationException.class)
                .hasMessageContaining("duration");
    }
}
