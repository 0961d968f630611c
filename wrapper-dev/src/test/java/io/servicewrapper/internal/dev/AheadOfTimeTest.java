package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** Spring AOT fixes the bean definitions in the build, so they must not depend on what only a deployment sets. */
class AheadOfTimeTest {

    @EnableAutoConfiguration
    static class Shop {}

    @Test
    void theBuildHasTheSameBeansWithAndWithoutADeploymentsSettings() {
        assertThat(definitions())
                .contains("wrapperBroker", "wrapperObjectStore")
                .containsExactlyInAnyOrderElementsOf(definitions(
                        "wrapper.mq.url=amqp://127.0.0.1",
                        "wrapper.storage.url=file:///data",
                        "wrapper.service.execution.base-url=http://127.0.0.1:3000",
                        "wrapper.monitoring.enabled=false",
                        "wrapper.routes.health=false"));
    }

    private static List<String> definitions(String... settings) {
        try (var context = new AnnotationConfigApplicationContext()) {
            TestPropertyValues.of(settings).applyTo(context);
            context.register(Shop.class);
            context.refreshForAotProcessing(new RuntimeHints());
            return List.of(context.getBeanDefinitionNames());
        }
    }
}
