package io.servicewrapper.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.CookbookBuilder;
import io.servicewrapper.RunFailedException;
import io.servicewrapper.Workflows;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.TestPropertySource;

/** Shipped cookbooks, repeats and exclusive steps in the test kit. */
@WorkflowTest
@TestPropertySource(properties = {"wrapper.service.name=shop", "wrapper.config-dir=classpath:shop-config"})
class CompositionScenarioTest {

    private static final CookbookBuilder CHECKOUT = CookbookBuilder.operation("shop", "checkout");
    private static final Map<String, String> MUG = Map.of("sku", "MUG");
    private static final String GATE = "{type: signal, name: ok, timeout: 1h}";
    private static final String CALL = "{service: shop, operation: approve}";

    record Receipt(String receipt) {}

    @Autowired
    Scenario scenario;

    @Autowired
    Workflows workflows;

    @Test
    void aCookbookIsStartedByNameAndTheStepsInsideMeetTheirStubs() {
        scenario.stub("mail", "send", Map.of("id", "M-1"));
        scenario.stub("shop", "pick", Map.of("sku", "CUP"));

        ScenarioRun run = scenario.start(CHECKOUT.workflowId("order-7").with("tenant_id", 3), MUG);

        assertThat(run.id()).isEqualTo("order-7");
        assertThat(run.output(Receipt.class)).isEqualTo(new Receipt("M-1"));
        assertThat(run.record().path("tenant_id").asInt()).isEqualTo(3);
        assertThat(run.calls())
                .map(Object::toString)
                .containsExactly("shop/pick {\"sku\":\"MUG\"}", "mail/send {\"text\":\"CUP\"}");
    }

    @Test
    void theApplicationAwaitsACookbookByName() {
        scenario.stub("mail", "send", Map.of("id", "M-1"));

        assertThat(workflows.run(CHECKOUT, MUG, Receipt.class).join()).isEqualTo(new Receipt("M-1"));
        assertThatThrownBy(workflows.run(CHECKOUT, Map.of(), Receipt.class)::join)
                .cause()
                .isInstanceOfSatisfying(
                        RunFailedException.class, e -> assertThat(e.code()).isEqualTo("INVALID_INPUT"));
    }

    @Test
    void theStubOfACookbookStandsForAllItsStepsAndKeepsItsContract() {
        ScenarioRun earlier = scenario.start("steps: [" + GATE + ", {service: shop, operation: checkout}]", MUG);
        scenario.stub("shop", "checkout", new Receipt("stubbed"));
        earlier.signal("ok", null);

        assertThat(earlier.output(Receipt.class)).isEqualTo(new Receipt("stubbed"));
        assertThat(earlier.calls()).extracting(OperationCall::operation).containsExactly("checkout");
        assertThat(scenario.start(CHECKOUT).failure().code()).isEqualTo("INVALID_INPUT");
    }

    @Test
    void theFailureOfACookbooksStubIsNotRetried() {
        scenario.stubFailure("shop", "checkout", 503, "BUSY");

        assertThat(scenario.start(CHECKOUT, MUG).failure().code()).isEqualTo("BUSY");
    }

    @Test
    void theReportNamesTheStepInsideACall() {
        assertThatThrownBy(scenario.start(CHECKOUT, MUG)::record)
                .hasMessageContaining("Step \"checkout/mail\" waits for attempt 2 after UNKNOWN_SERVICE");
        assertThatThrownBy(scenario.start(CookbookBuilder.operation("shop", "approve"), Map.of("sum", 1))::record)
                .hasMessageContaining("Step \"approve/gate\" waits for the signal \"ok\", and times out in PT1H");
    }

    @Test
    void anIntervalPassesOnlyWithTheClock() {
        ScenarioRun run = scenario.start("""
                steps:
                  - step_id: poll
                    type: until
                    interval: 30s
                    body: [{step_id: job, service: shop, operation: pick, input: {sku: "n{{index}}"}}]
                    condition: {field: steps.job.output.sku, operator: equals, value: n2}""");

        scenario.advance(Duration.ofSeconds(59));
        assertThat(run.calls()).hasSize(2);
        assertThatThrownBy(run::record).hasMessageContaining("Step \"poll\" waits for another PT1S of its interval");
        scenario.advance(Duration.ofSeconds(1));
        assertThat(run.output().path("count").asInt()).isEqualTo(3);
    }

    @Test
    void aRunWaitsForAKeyUntilItsHolderGoesOnOrItsTimeIsUp() {
        String exclusive =
                "{workflow_id: %s, steps: [{step_id: g, type: steps, exclusive: {key: till, timeout: %s}, steps: [%s]}]}";
        String pick = "{service: shop, operation: pick, input: {sku: a}}";
        ScenarioRun holder = scenario.start("--- " + exclusive.formatted("first", "1m", GATE));
        ScenarioRun hasty = scenario.start("--- " + exclusive.formatted("hasty", "1m", pick));
        ScenarioRun patient = scenario.start("--- " + exclusive.formatted("patient", "2d", pick));

        assertThatThrownBy(patient::record)
                .hasMessageContaining(
                        "Step \"g\" waits for the key \"till\", which is held by the run \"first\", and times out in PT48H");
        hasty.advanceToEnd();
        assertThat(hasty.failure().code()).isEqualTo("EXCLUSIVE_TIMEOUT");
        assertThat(patient.calls()).isEmpty();
        holder.signal("ok", null);
        assertThat(patient.output().toString()).contains("\"sku\":\"a\"");
    }

    @ParameterizedTest
    @ValueSource(strings = {GATE, CALL})
    void aSignalForARunThatFailedBeforeItsGateIsNotForTheNextRunOfThatId(String gate) {
        String cookbook = "workflow_id: again\nsteps: [{service: mail, operation: send}, " + gate + "]";
        scenario.stubFailure("mail", "send", 409, "REFUSED");
        scenario.start(cookbook, Map.of("sum", 1)).signal("ok", "stale");
        scenario.advance(Duration.ofSeconds(1));
        scenario.stub("mail", "send", null);

        ScenarioRun next = scenario.start(cookbook, Map.of("sum", 9000));

        assertThat(next.hasEnded()).isFalse();
        next.signal("ok", "fresh");
        assertThat(next.output().asString()).isEqualTo("fresh");
    }

    @ParameterizedTest
    @ValueSource(strings = {GATE, CALL})
    void eachRunOfAnIdTakesTheSignalThatFollowsItsStartWithinTheMillisecond(String gate) {
        for (int sum : List.of(1, 2, 3)) {
            ScenarioRun run = scenario.start("workflow_id: again\nsteps: [" + gate + "]", Map.of("sum", sum));
            assertThat(run.hasEnded()).isFalse();
            run.signal("ok", sum);
            assertThat(run.output().asInt()).isEqualTo(sum);
            run.signal("ok", "late");
        }
    }
}
