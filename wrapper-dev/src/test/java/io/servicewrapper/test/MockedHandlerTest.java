package io.servicewrapper.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.when;

import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.TestPropertySource;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

@WorkflowTest
@TestPropertySource(properties = {"wrapper.service.name=shop", "wrapper.enabled=false"})
class MockedHandlerTest {

    @MockitoBean
    Shop.Desk desk;

    /** The kit also turns the wrapper on where the properties of other tests have it off. */
    @Test
    void aMockedBeanHandlesItsOperations(@Autowired Scenario scenario) {
        when(desk.pick(new Shop.Item("a"))).thenReturn(new Shop.Item("mocked"));

        ScenarioRun run = scenario.start("steps: [{service: shop, operation: pick, input: {sku: a}}]");

        assertThat(run.output().path("sku").asString()).isEqualTo("mocked");
    }
}
