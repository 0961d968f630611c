package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class OperationsConfigurationTest {
    enum Tone {
        WARM
    }

    record Person(String name, Optional<Tone> tone) {}

    static class Greetings {
        @OperationHandler("greet")
        void greet(Person person) {}
    }

    @Test
    void entriesAndHandlersBecomeTheOperationsOfTheService(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("operations.json"), """
                { "operations": { // saved by hand\r
                  "remote": {"input": {"schema": "remote.json"}}, } }""", StandardCharsets.UTF_16);
        Files.writeString(folder.resolve("remote.json"), "{\"required\": [\"id\"]}");
        new ApplicationContextRunner()
                .withUserConfiguration(
                        SettingsConfiguration.class,
                        HttpConfiguration.class,
                        OperationsConfiguration.class,
                        Greetings.class)
                .withPropertyValues(
                        "wrapper.service.name=shop",
                        "wrapper.config-dir=" + folder,
                        "wrapper.service.execution.base-url=http://localhost:3000")
                .run(context -> assertThat(
                                context.getBean(OperationRegistry.class).all())
                        .extracting(each -> each.name() + " " + each.direct() + " "
                                + each.contract().input().validate(Json.object()))
                        .containsExactly("remote false [id: is required]", "greet true [name: is required]"));
    }
}
