package com.example.hello;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.RunFailedException.Compensation;
import io.servicewrapper.test.OperationCall;
import io.servicewrapper.test.Scenario;
import io.servicewrapper.test.ScenarioRun;
import io.servicewrapper.test.WorkflowTest;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;

@WorkflowTest
class PurchasesTest {

    private static final Path SAGA = Path.of("../examples/saga.json");

    record Receipt(
            Purchases.Payment payment,
            @JsonProperty("approved_by") String approvedBy) {}

    @Autowired
    Scenario scenario;

    @Test
    void anApprovedPurchaseIsCharged() {
        ScenarioRun run = scenario.start(SAGA);
        scenario.advance(Duration.ofHours(47));
        run.signal("approved", Map.of("by", "Grace"));

        Receipt receipt = run.output(Receipt.class);
        assertThat(receipt.approvedBy()).isEqualTo("Grace");
        assertThat(receipt.payment().amount()).isEqualByComparingTo("79.80");
        assertThat(run.calls()).extracting(OperationCall::operation).containsExactly("reserve-stock", "charge-card");
    }

    @Test
    void withNoApprovalInTwoDaysTheStockIsReleased() {
        ScenarioRun run = scenario.start(SAGA);
        scenario.advance(Duration.ofDays(2));

        assertThat(run.failure().code()).isEqualTo("SIGNAL_TIMEOUT");
        assertThat(run.calls()).extracting(OperationCall::operation).containsExactly("reserve-stock", "release-stock");
        assertThat(run.calls().get(1).input().path("id").asString()).isEqualTo("RES-1043");
    }

    @Test
    void aCancelledPurchaseReleasesTheStock() {
        ScenarioRun run = scenario.start(SAGA);
        run.cancel();

        assertThat(run.failure().code()).isEqualTo("CANCELLED");
        assertThat(run.calls()).extracting(OperationCall::operation).containsExactly("reserve-stock", "release-stock");
    }

    @Test
    void aDeclinedCardReleasesTheStock() {
        ScenarioRun run = scenario.start(SAGA, kettles(10));
        run.signal("approved", Map.of("by", "Grace"));

        assertThat(run.failure().code()).isEqualTo("CARD_DECLINED");
        assertThat(run.failure().compensations()).containsExactly(new Compensation("reserve", true));
        assertThat(run.calls())
                .extracting(OperationCall::operation)
                .containsExactly("reserve-stock", "charge-card", "release-stock");
    }

    @Test
    void withTooLittleStockThereIsNothingToUndo() {
        ScenarioRun run = scenario.start(SAGA, kettles(13));

        assertThat(run.failure().code()).isEqualTo("OUT_OF_STOCK");
        assertThat(run.calls()).extracting(OperationCall::operation).containsExactly("reserve-stock");
    }

    private static Map<String, Orders.Line> kettles(int quantity) {
        return Map.of("line", new Orders.Line("KETTLE", quantity, new BigDecimal("39.90")));
    }
}
