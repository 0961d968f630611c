package com.example.hello;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.test.Scenario;
import io.servicewrapper.test.ScenarioRun;
import io.servicewrapper.test.WorkflowTest;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;

@WorkflowTest
class OrdersTest {

    private static final Path ORDER = Path.of("../examples/order.json");

    record Result(Orders.Invoice invoice) {}

    @Autowired
    Scenario scenario;

    @Test
    void aLargeOrderGetsTenPercentOff() {
        ScenarioRun run = scenario.start(ORDER);

        assertThat(run.output(Result.class).invoice().total()).isEqualByComparingTo("131.22");
    }

    @Test
    void aSmallOrderPaysInFull() {
        var mugs = new Orders.Line("MUG", 2, new BigDecimal("7.50"));

        ScenarioRun run = scenario.start(ORDER, Map.of("lines", List.of(mugs)));

        assertThat(run.output(Result.class).invoice().total()).isEqualByComparingTo("15.00");
    }
}
