package io.servicewrapper.internal.dev;

import static io.servicewrapper.CookbookBuilder.steps;
import static io.servicewrapper.StepBuilder.sequence;
import static io.servicewrapper.StepBuilder.signal;
import static io.servicewrapper.StepBuilder.task;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.servicewrapper.Content;
import io.servicewrapper.CookbookBuilder;
import io.servicewrapper.OperationException;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.RunFailedException;
import io.servicewrapper.RunFailedException.Compensation;
import io.servicewrapper.StepBuilder;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.test.Scenario;
import io.servicewrapper.test.ScenarioRun;
import io.servicewrapper.test.WorkflowTest;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.annotation.Configuration;
import tools.jackson.databind.JsonNode;

/** The typed methods of {@link Workflows} and of the test kit, in an application with Jackson settings of its own. */
@WorkflowTest
@SpringBootTest(
        classes = TypedRunTest.Till.class,
        properties = {
            "wrapper.service.name=till",
            "spring.jackson.property-naming-strategy=SNAKE_CASE",
            "spring.jackson.deserialization.fail-on-unknown-properties=true"
        })
class TypedRunTest {

    record Sale(String buyerName, BigDecimal netTotal, Instant soldAt) {}

    record Buyer(String buyerName) {}

    record Count(int buyerName) {}

    record Printout(String longText, Content page) {}

    @Configuration
    @EnableAutoConfiguration
    static class Till {
        @OperationHandler("sell")
        Sale sell(Sale sale) {
            return sale;
        }

        @OperationHandler("print")
        Printout print() {
            return new Printout("x".repeat(100_000), Content.of("A page"));
        }

        @OperationHandler("decline")
        void decline() {
            throw new OperationException(402, "CARD_DECLINED", "No funds", List.of("limit"));
        }

        @OperationHandler(value = "unlock", sensitive = "buyer_name", maxAttempts = 2)
        void unlock(Buyer buyer) {
            throw new OperationException(503, "LOCKED", "Not for " + buyer.buyerName());
        }
    }

    private static final Sale SALE = new Sale("Ada Lovelace", new BigDecimal("19.90"), Instant.EPOCH);
    private static final StepBuilder SELL = task("till", "sell");
    private static final StepBuilder DECLINE = task("till", "decline");

    @Autowired
    Scenario scenario;

    @Autowired
    Workflows workflows;

    private <T> T run(Object cookbook, Class<T> type) {
        return workflows
                .run(cookbook, SALE, type)
                .orTimeout(30, TimeUnit.SECONDS)
                .join();
    }

    private Throwable failureOf(Object cookbook, Class<?> type) {
        return catchThrowable(() -> run(cookbook, type)).getCause();
    }

    @Test
    void theOutputIsReadWithTheApplicationsNaming() {
        ScenarioRun run = scenario.start(steps(SELL.input(SALE)));

        assertThat(run.output().has("buyer_name")).isTrue();
        assertThat(run.output(Sale.class)).isEqualTo(SALE);
        assertThat(run(steps(SELL), Sale.class)).isEqualTo(SALE);
    }

    @Test
    void theTypeMayTakeAPartOfTheOutputOrNoneOrAListOrAScalar() {
        CookbookBuilder sell = steps(SELL.id("sell"));

        assertThat(run(sell, Buyer.class)).isEqualTo(new Buyer("Ada Lovelace"));
        assertThat(run(sell, Void.class)).isNull();
        assertThat(run(sell, JsonNode.class).path("net_total")).hasToString("19.90");
        assertThat(run(sell.output(List.of("{{steps.sell.output}}")), Sale[].class))
                .containsExactly(SALE);
        assertThat(run(sell.output("{{steps.sell.output.net_total}}"), BigDecimal.class))
                .isEqualTo("19.90");
    }

    @Test
    void largeValuesAndFilesComeFromTheStore() {
        ScenarioRun run = scenario.start(steps(task("till", "print")));

        assertThat(run.output().path("long_text").isObject()).isTrue();
        assertThat(run.output(Printout.class).longText()).hasSize(100_000);
        assertThat(run(steps(task("till", "print")), Printout.class).page().text())
                .isEqualTo("A page");
    }

    @Test
    void anOutputOfNullGivesNullAndFailsATest() {
        CookbookBuilder skipped = steps(SELL.with("condition", false));

        assertThat(run(skipped, Sale.class)).isNull();
        assertThatThrownBy(() -> scenario.start(skipped).output(Sale.class))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("with the output null");
    }

    @Test
    void anOutputThatDoesNotFitNamesItsPathButNotItsValueAndIsNoFailureOfTheRun() {
        assertThat(failureOf(steps(SELL).workflowId("w-1"), Count.class))
                .isExactlyInstanceOf(OperationException.class)
                .hasMessageContainingAll("Run \"w-1\" has completed", "It is no Count: buyer_name: does not fit")
                .hasMessageNotContaining("Ada")
                .hasNoCause();
        assertThat(failureOf(steps(SELL), Runnable.class)).hasMessageContaining("Jackson cannot create a Runnable");
    }

    @Test
    void aFailureHasItsCodeStepAndCompensations() {
        CookbookBuilder saga = steps(
                        SELL.id("first").compensate(SELL),
                        SELL.id("second").compensate(DECLINE),
                        sequence(DECLINE.id("charge")))
                .workflowId("w-2");

        RunFailedException failure = (RunFailedException) failureOf(saga, Sale.class);

        assertThat(failure).hasMessage("Run \"w-2\" failed at step \"charge\" with CARD_DECLINED: No funds");
        assertThat(failure.workflowId()).isEqualTo("w-2");
        assertThat(failure.code()).isEqualTo("CARD_DECLINED");
        assertThat(failure.status()).isEqualTo(402);
        assertThat(failure.details()).hasToString("[\"limit\"]");
        assertThat(failure.stepId()).contains("charge");
        assertThat(failure.compensations())
                .containsExactly(new Compensation("second", false), new Compensation("first", true));
        assertThat(scenario.runs().get(0).failure().record()).isEqualTo(failure.record());
    }

    @Test
    void theRecordOfAFailureReplaysTheRun() {
        scenario.stubFailure("bank", "pay", 409, "CLOSED");
        RunFailedException failure = (RunFailedException) failureOf(steps(task("bank", "pay")), Buyer.class);
        scenario.stub("bank", "pay", new Buyer("Grace"));

        assertThat(workflows.run(failure.record(), Map.of(), Buyer.class).join())
                .isEqualTo(new Buyer("Grace"));
    }

    @Test
    void aCookbookWithFaultsFailsWithNoStep() {
        RunFailedException failure = (RunFailedException) failureOf(steps(), Sale.class);

        assertThat(failure.code()).isEqualTo("INVALID_COOKBOOK");
        assertThat(failure.stepId()).isEmpty();
        assertThat(failure.compensations()).isEmpty();
    }

    @Test
    void aPeersRecordWithNoCodeOrStatusCanBeRead() {
        var failure = new RunFailedException(Json.read("{\"workflow_id\": 7, \"error\": {}, \"status_code\": \"x\"}"));

        assertThat(failure).hasMessage("Run \"7\" failed with UNKNOWN");
        assertThat(failure.status()).isEqualTo(500);
    }

    @Test
    void aTypeInPlaceOfTheInputSaysWhatToCall() {
        assertThatThrownBy(() -> workflows.run(steps(SELL), Sale.class).join())
                .hasMessageContaining("call run(cookbook, Map.of(), type)");
    }

    @Test
    void aCallerWhoGivesUpLeavesTheRunAndOtherCallersAlone() {
        CookbookBuilder waiting = steps(signal("go")).workflowId("w-3");
        CompletableFuture<Buyer> patient = workflows.run(waiting, Map.of(), Buyer.class);

        workflows.run(waiting, Map.of(), Buyer.class).cancel(false);
        workflows.signal("w-3", "go", new Buyer("Grace")).join();

        assertThat(patient.orTimeout(30, TimeUnit.SECONDS).join()).isEqualTo(new Buyer("Grace"));
    }

    @Test
    void askingForTheWrongEndingFailsTheTest() {
        assertThatThrownBy(() -> scenario.start(steps(SELL), SALE).failure())
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("it has completed");
        assertThatThrownBy(() -> scenario.start(steps(DECLINE)).output(Sale.class))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("CARD_DECLINED");
    }

    @Test
    void theAnnotationsAttemptsAndSecretsReachTheRun() {
        ScenarioRun run = scenario.start(steps(task("till", "unlock")), SALE);
        run.advanceToEnd();

        assertThat(run.calls()).hasSize(2);
        assertThat(run.failure()).hasMessageEndingWith("Not for [REDACTED]");
    }
}
