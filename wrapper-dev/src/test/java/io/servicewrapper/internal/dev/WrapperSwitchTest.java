package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.OperationException;
import io.servicewrapper.Workflows;
import io.servicewrapper.testservers.FreePorts;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.MapPropertySource;

/** {@code wrapper.enabled=false}. */
class WrapperSwitchTest {

    @EnableAutoConfiguration
    static class Shop {
        final Workflows workflows;
        final ContentResolver contents;

        Shop(Workflows workflows, ContentResolver contents) {
            this.workflows = workflows;
            this.contents = contents;
        }
    }

    private final SpringApplicationBuilder application = new SpringApplicationBuilder(Shop.class)
            .web(WebApplicationType.NONE)
            .properties("spring.main.lazy-initialization=true");

    @Test
    void anApplicationStartsWhateverItsSettingsAndIsToldWhenItUsesTheWrapper() {
        try (var context = application.run(
                "chek",
                "--wrapper.enabled=no",
                "--wrapper.mq.prefech=1",
                "--wrapper.mq.url=${NOT_SET}",
                "--wrapper.gateway.enabled=true")) {
            assertOff(context);
            Shop shop = context.getBean(Shop.class);
            assertThatThrownBy(() -> shop.workflows.submit("{}").join())
                    .hasCauseInstanceOf(OperationException.class)
                    .hasMessageContaining("wrapper.enabled");
            assertThatThrownBy(() -> shop.contents.resolve("minio://workflow/a").text())
                    .hasMessageContaining("wrapper.enabled");
        }
    }

    @Test
    void theSwitchMayComeAsLateAsATestsDynamicProperties() {
        application.initializers(context -> context.getEnvironment()
                .getPropertySources()
                .addFirst(new MapPropertySource("dynamic", Map.of("wrapper.enabled", "false"))));

        try (var context = application.run()) {
            assertOff(context);
        }
    }

    @Test
    void theFailureForWantOfAStoreNamesTheSwitch() {
        assertThatThrownBy(() -> application.run(
                        "--spring.application.name=shop", "--wrapper.mq.url=amqp://127.0.0.1:" + FreePorts.next()))
                .rootCause()
                .hasMessageContainingAll("No storage", "wrapper.enabled=false");
    }

    private static void assertOff(ConfigurableApplicationContext context) {
        assertThat(context.getBeanDefinitionNames())
                .filteredOn(name -> name.matches("wrapper\\w+"))
                .containsExactlyInAnyOrder("wrapperDisabledWorkflows", "wrapperDisabledContentResolver");
        assertThat(context.getEnvironment().getProperty("management.endpoints.web.exposure.include"))
                .isNull();
    }
}
