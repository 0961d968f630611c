package com.example.hello;

import static io.servicewrapper.StepBuilder.sequence;
import static io.servicewrapper.StepBuilder.signal;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.CookbookBuilder;
import io.servicewrapper.RunFailedException.Compensation;
import io.servicewrapper.test.OperationCall;
import io.servicewrapper.test.Scenario;
import io.servicewrapper.test.ScenarioRun;
import io.servicewrapper.test.WorkflowTest;
import java.math.BigDecimal;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;

@WorkflowTest
class ShippedCookbooksTest {

    private static final CookbookBuilder PURCHASE = CookbookBuilder.operation("hello-service", "purchase");

    record Inventory(int units, int pages) {}

    @Autowired
    Scenario scenario;

    @Test
    void aPurchaseIsStartedByName() {
        ScenarioRun run = scenario.start(PURCHASE, request("KETTLE", 2));

        assertThat(run.output(Purchases.Payment.class).amount()).isEqualByComparingTo("79.80");
    }

    @Test
    void aDeclinedCardReleasesTheStockAndTheKey() {
        ScenarioRun declined = scenario.start(PURCHASE, request("KETTLE", 10));
        ScenarioRun next = scenario.start(PURCHASE, request("KETTLE", 1));

        assertThat(declined.failure().code()).isEqualTo("CARD_DECLINED");
        assertThat(declined.failure().compensations()).containsExactly(new Compensation("purchase/reserve", true));
        assertThat(next.hasEnded()).isTrue();
    }

    @Test
    void aPurchaseWaitsOnlyForTheHolderOfItsArticlesKey() {
        ScenarioRun recount =
                scenario.start(CookbookBuilder.steps(sequence(signal("counted")).with("exclusive", "stock-KETTLE")));
        ScenarioRun kettle = scenario.start(PURCHASE, request("KETTLE", 1));
        ScenarioRun mug = scenario.start(PURCHASE, request("MUG", 1));

        assertThat(mug.hasEnded()).isTrue();
        assertThat(kettle.calls()).isEmpty();
        recount.signal("counted", null);
        assertThat(kettle.calls()).extracting(OperationCall::operation).containsExactly("reserve-stock", "charge-card");
    }

    @Test
    void theInventoryTakesOnePageEachSecond() {
        ScenarioRun run = scenario.start(CookbookBuilder.operation("hello-service", "take-inventory"));

        assertThat(run.calls()).hasSize(1);
        scenario.advance(Duration.ofSeconds(1));
        assertThat(run.output(Inventory.class)).isEqualTo(new Inventory(95, 2));
    }

    private static Purchases.Request request(String sku, int quantity) {
        return new Purchases.Request("1044", new Orders.Line(sku, quantity, new BigDecimal("39.90")));
    }
}
