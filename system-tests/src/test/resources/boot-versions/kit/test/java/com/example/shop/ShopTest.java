package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.test.Scenario;
import io.servicewrapper.test.ScenarioRun;
import io.servicewrapper.test.WorkflowTest;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;

@WorkflowTest
class ShopTest {

    @Autowired
    Scenario scenario;

    @Test
    void itSellsTea() {
        ScenarioRun run = scenario.start("""
                {"steps": [{"service": "shop", "operation": "sell", "input": {"item": "tea"}}]}""");

        assertThat(run.record().at("/api_output/text").asString()).isEqualTo("One tea");
    }
}
